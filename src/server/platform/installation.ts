import { randomBytes } from "node:crypto";
import type pg from "pg";
import { Refusal } from "@/domain/errors";
import type { Installation } from "@/server/platform/generated/client";
import type { Config } from "./config";
import type { Services, ShopifyAccess } from "./context";
import { createDb, createPool, type Db, type Tx } from "./db";
import { deriveKey, deriveKeys, type Keys, seal, unsealWithAny } from "./keys";

const wrappingKeys = (secrets: readonly string[]): Buffer[] =>
  secrets.map((secret) => deriveKey(secret, "root key"));

function rootKeyOf(stored: Uint8Array, secrets: readonly string[]): Uint8Array {
  const rootKey = secrets.length > 0 ? unsealWithAny(wrappingKeys(secrets), stored) : stored;
  if (!rootKey)
    throw new Refusal("invalid", "TALLYHOUSE_SECRET is not the one that this database is sealed with.");
  return rootKey;
}

/** Claims a new database for this mode, and refuses one that belongs to the other. */
export async function openInstallation(db: Db, config: Config): Promise<Keys> {
  const { mode, secrets } = config;
  const [wrappingKey] = wrappingKeys(secrets);
  const fresh = randomBytes(32);
  await db.installation.createMany({
    data: { id: 1, mode, rootKey: wrappingKey ? seal(wrappingKey, fresh) : fresh },
    skipDuplicates: true,
  });

  return keysOfInstallation(await db.installation.findUniqueOrThrow({ where: { id: 1 } }), config);
}

/** For a backup or a restore: refuses a database that these settings would not open. */
export async function checkInstallationOn(client: pg.Client, config: Config): Promise<void> {
  for (const stored of (await client.query<Installation>(`SELECT * FROM "Installation"`)).rows)
    keysOfInstallation(stored, config);
}

function keysOfInstallation(stored: Installation, { mode, secrets }: Config): Keys {
  if (stored.mode !== mode) {
    throw new Refusal(
      "conflict",
      stored.mode === "demo"
        ? "This database holds the demo, and live mode will not open it. Choose another TALLYHOUSE_DATA_DIR or DATABASE_URL."
        : "This database holds live data, and the demo will not open it. Set SHOPIFY_CLIENT_ID and SHOPIFY_CLIENT_SECRET.",
    );
  }
  return deriveKeys(rootKeyOf(stored.rootKey, secrets), secrets);
}

/** Seals the root key with the current secret. The key itself stays, or no stored customer would match again. */
export async function resealRootKey(tx: Tx, { secrets }: Config): Promise<void> {
  const [wrappingKey] = wrappingKeys(secrets);
  const { rootKey } = await tx.installation.findFirstOrThrow();
  if (wrappingKey)
    await tx.installation.updateMany({ data: { rootKey: seal(wrappingKey, rootKeyOf(rootKey, secrets)) } });
}

/** In the demo the sandbox is Shopify and the app both, under secrets that the installation made up. */
export function shopifyAccess({ shopify, sandboxUrl }: Config, keys: Keys): ShopifyAccess {
  const madeUp = (purpose: string) => deriveKey(keys.demo, purpose).toString("hex");
  const demo = {
    clientId: "demo-app",
    clientSecret: madeUp("client"),
    signingSecret: madeUp("signing"),
    tokenUrl: sandboxUrl && `${sandboxUrl}/app/token`,
    partner: { organizationId: "1000001", appId: "2000002", token: madeUp("partner") },
  };
  const { partner, ...access } = shopify ?? demo;
  return { ...access, timeoutMs: 15_000, partner: partner && { ...partner, windowMs: 1000 } };
}

export type Connections = Pick<Services, "db" | "pool">;

export function openConnections(databaseUrl: string, isDurable = true): Connections {
  const pool = createPool(databaseUrl, isDurable);
  return { pool, db: createDb(pool) };
}

export async function closeServices({ db, pool }: Connections): Promise<void> {
  await db.$disconnect();
  await pool.end();
}
