import { randomBytes } from "node:crypto";
import { Refusal } from "@/domain/errors";
import { type Clock, systemClock } from "./clock";
import type { Config } from "./config";
import type { Services } from "./context";
import { createDb, createPool, type Db } from "./db";
import { deriveKey, deriveKeys, type Keys, seal, unseal } from "./keys";

/** Claims a new database for this mode, and refuses one that belongs to the other. */
async function openInstallation(db: Db, { mode, secret }: Config): Promise<Keys> {
  const wrappingKey = secret === undefined ? undefined : deriveKey(secret, "root key");
  const fresh = randomBytes(32);
  await db.installation.createMany({
    data: { id: 1, mode, rootKey: wrappingKey ? seal(wrappingKey, fresh) : fresh },
    skipDuplicates: true,
  });

  const stored = await db.installation.findUniqueOrThrow({ where: { id: 1 } });
  if (stored.mode !== mode) {
    throw new Refusal(
      "conflict",
      stored.mode === "demo"
        ? "This database holds the demo, and live mode will not open it. Choose another TALLYHOUSE_DATA_DIR or DATABASE_URL."
        : "This database holds live data, and the demo will not open it. Set SHOPIFY_CLIENT_ID and SHOPIFY_CLIENT_SECRET.",
    );
  }
  try {
    return deriveKeys(wrappingKey ? unseal(wrappingKey, stored.rootKey) : stored.rootKey);
  } catch {
    throw new Refusal("invalid", "TALLYHOUSE_SECRET is not the one that this database was created with.");
  }
}

/** Opens a migrated database. */
export async function openServices(
  config: Config,
  databaseUrl: string,
  clock: Clock = systemClock,
): Promise<Services> {
  const pool = createPool(databaseUrl);
  const db = createDb(pool);
  try {
    return { config, clock, db, pool, keys: await openInstallation(db, config) };
  } catch (error) {
    await closeServices({ db, pool });
    throw error;
  }
}

export async function closeServices({ db, pool }: Pick<Services, "db" | "pool">): Promise<void> {
  await db.$disconnect();
  await pool.end();
}
