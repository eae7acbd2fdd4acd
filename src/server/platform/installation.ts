import { randomBytes } from "node:crypto";
import type pg from "pg";
import { Refusal } from "@/domain/errors";
import type { Installation } from "@/server/platform/generated/client";
import type { Config } from "./config";
import type { Db, Tx } from "./db";
import { deriveKey, deriveKeys, type Keys, seal, unsealWithAny } from "./keys";

const wrappingKeys = (secrets: readonly string[]): Buffer[] =>
  secrets.map((secret) => deriveKey(secret, "root key"));

function unsealRootKey(stored: Uint8Array, secrets: readonly string[]): Uint8Array {
  const rootKey = secrets.length > 0 ? unsealWithAny(wrappingKeys(secrets), stored) : stored;
  if (!rootKey)
    throw new Refusal("invalid", "TALLYHOUSE_SECRET is not the one that this database is sealed with.");
  return rootKey;
}

/**
 * Returns the installation's keys, and creates its row and root key if the database is new. Refuses a demo
 * database in live mode, and a live database in the demo.
 */
export async function openInstallation(db: Db, config: Config): Promise<Keys> {
  const { mode, secrets } = config;
  const [wrappingKey] = wrappingKeys(secrets);
  const newRootKey = randomBytes(32);
  await db.installation.createMany({
    data: { id: 1, mode, rootKey: wrappingKey ? seal(wrappingKey, newRootKey) : newRootKey },
    skipDuplicates: true,
  });

  return keysOfInstallation(await db.installation.findUniqueOrThrow({ where: { id: 1 } }), config);
}

/**
 * Refuses a database whose mode or secret does not match the configuration. Backups and restores use this
 * check.
 */
export async function checkInstallationMatches(client: pg.Client, config: Config): Promise<void> {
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
  return deriveKeys(unsealRootKey(stored.rootKey, secrets), secrets);
}

/**
 * Encrypts the root key again with the current secret. The root key itself must not change, because the
 * stored hashes of shoppers depend on it.
 */
export async function resealRootKey(tx: Tx, { secrets }: Config): Promise<void> {
  const [wrappingKey] = wrappingKeys(secrets);
  const { rootKey } = await tx.installation.findFirstOrThrow();
  if (wrappingKey)
    await tx.installation.updateMany({
      data: { rootKey: seal(wrappingKey, unsealRootKey(rootKey, secrets)) },
    });
}
