import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { runMigrations as migrateQueue } from "graphile-worker";
import pg from "pg";
import { Refusal } from "@/domain/errors";
import { connectOutsidePool } from "./db";
import { sha256 } from "./keys";
import { packagePath } from "./package-files";
import { queueLogger } from "./worker";

// This file uses Prisma's own history table and lock number, so that it and the Prisma CLI can migrate the
// same database.
const PRISMA_LOCK = 72707369;
const CREATE_HISTORY = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

async function readMigrations(folder = packagePath("prisma", "migrations")): Promise<Map<string, string>> {
  const entries = await readdir(folder, { withFileTypes: true });
  const names = entries.flatMap((entry) => (entry.isDirectory() ? entry.name : [])).sort();
  const read = async (name: string) =>
    [name, await readFile(join(folder, name, "migration.sql"), "utf8")] as const;
  return new Map(await Promise.all(names.map(read)));
}

async function pendingMigrations(
  client: pg.Client,
  migrations: Map<string, string>,
): Promise<Map<string, string>> {
  const { rows } = await client.query<{ name: string; checksum: string }>(
    "SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL",
  );
  const pending = new Map(migrations);
  for (const { name, checksum } of rows) {
    const sql = migrations.get(name);
    if (sql === undefined)
      throw new Refusal(
        "conflict",
        `The database was upgraded by a newer Tallyhouse (${name}). Run that version.`,
      );
    if (sha256(sql) !== checksum)
      throw new Refusal("conflict", `The migration ${name} has changed since it was applied.`);
    pending.delete(name);
  }
  return pending;
}

async function applyMigration(client: pg.Client, [name, sql]: [string, string]): Promise<void> {
  await client.query(sql);
  await client.query(
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
     VALUES (gen_random_uuid(), $1, $2, clock_timestamp(), 1)`,
    [sha256(sql), name],
  );
}

/**
 * Migrates the job queue's schema and then runs `work`, under a lock that lets only one process migrate at a
 * time. A database error becomes a refusal whose message begins with `failure`.
 */
async function withMigrationLock(
  databaseUrl: string,
  failure: string,
  work: (client: pg.Client) => Promise<void>,
): Promise<void> {
  const client = await connectOutsidePool(databaseUrl);
  try {
    await client.query("SELECT pg_advisory_lock($1)", [PRISMA_LOCK]);
    await client.query(CREATE_HISTORY);
    await migrateQueue({ connectionString: databaseUrl, logger: queueLogger });
    await work(client);
  } catch (error) {
    throw error instanceof pg.DatabaseError
      ? new Refusal("conflict", `${failure}: ${error.message}.`)
      : error;
  } finally {
    // Closing the connection rolls back any unfinished transaction and releases the lock.
    await client.end();
  }
}

/**
 * Applies the pending Prisma migrations without Prisma's schema engine. Each migration is one transaction.
 */
export async function migrate(databaseUrl: string, folder?: string): Promise<void> {
  const migrations = await readMigrations(folder);
  await withMigrationLock(databaseUrl, "The database cannot be migrated", async (client) => {
    for (const migration of await pendingMigrations(client, migrations)) {
      await client.query("BEGIN");
      await applyMigration(client, migration);
      await client.query("COMMIT");
    }
  });
}

/**
 * Prepares an empty database for a restore, in one transaction. It applies the `earlier` migrations, which
 * are those that the backup was made with. `fill` then loads the data, and calls `migrateRest` to apply the
 * rest.
 */
export async function migrateForRestore(
  databaseUrl: string,
  earlier: readonly string[],
  fill: (client: pg.Client, migrateRest: () => Promise<void>) => Promise<void>,
): Promise<void> {
  const migrations = await readMigrations();
  if (earlier.some((name) => !migrations.has(name)))
    throw new Refusal("conflict", "The backup is from a newer Tallyhouse. Run that version.");
  await withMigrationLock(databaseUrl, "Nothing was restored", async (client) => {
    if ((await client.query("SELECT FROM _prisma_migrations")).rowCount)
      throw new Refusal(
        "conflict",
        "The database is not empty. Restore into a new TALLYHOUSE_DATA_DIR or DATABASE_URL.",
      );
    await client.query("BEGIN");
    for (const migration of migrations)
      if (earlier.includes(migration[0])) await applyMigration(client, migration);
    await fill(client, async () => {
      for (const migration of await pendingMigrations(client, migrations))
        await applyMigration(client, migration);
    });
    await client.query("COMMIT");
  });
}
