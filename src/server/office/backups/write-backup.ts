import { createWriteStream, existsSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type pg from "pg";
import { to as copyTo } from "pg-copy-streams";
import { Refusal } from "@/domain/errors";
import { connectOutsidePool } from "@/server/platform/db";
import { BACKUP_FORMAT_VERSION, copyTarget, END_OF_TABLE, type Manifest } from "./backup-file";

async function buildManifest(client: pg.Client, takenAt: Date): Promise<Manifest> {
  const all = async <Row extends pg.QueryResultRow>(sql: string) => (await client.query<Row>(sql)).rows;
  const migrations = await all<{ name: string }>(
    "SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1",
  );
  return {
    format: BACKUP_FORMAT_VERSION,
    takenAt,
    migrations: migrations.map(({ name }) => name),
    tables: await all(`
      SELECT table_name AS name, json_agg(column_name ORDER BY ordinal_position) AS columns FROM information_schema.columns
      WHERE table_schema = current_schema AND table_name ~ '^[A-Z]' GROUP BY 1 ORDER BY 1`),
    sequences: await all(
      "SELECT sequencename AS name, last_value::text AS value FROM pg_sequences WHERE schemaname = current_schema AND sequencename ~ '^[A-Z]' AND last_value IS NOT NULL ORDER BY 1",
    ),
    jobs: await all(`
      SELECT identifier AS task, payload FROM graphile_worker._private_jobs j JOIN graphile_worker._private_tasks t ON t.id = j.task_id ORDER BY j.id`),
  };
}

async function* contents(client: pg.Client, manifest: Manifest): AsyncGenerator<string | Buffer> {
  yield `${JSON.stringify(manifest)}\n`;
  for (const table of manifest.tables) {
    yield* client.query(copyTo(`COPY ${copyTarget(table)} TO STDOUT`));
    yield END_OF_TABLE;
  }
}

/**
 * Writes a consistent snapshot of the database, which may be in use. The file appears only once it is
 * complete, and an existing file is refused.
 */
export async function writeBackup(databaseUrl: string, path: string, now: Date): Promise<void> {
  if (existsSync(path)) throw new Refusal("invalid", `${path} exists already.`);
  const client = await connectOutsidePool(databaseUrl);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL datestyle = ISO");
    await pipeline(
      contents(client, await buildManifest(client, now)),
      createGzip(),
      createWriteStream(draft, { mode: 0o600, flush: true }),
    );
    await rename(draft, path);
  } catch (error) {
    const { code, path: failed } = error as NodeJS.ErrnoException;
    throw failed || code === "ENOSPC"
      ? new Refusal("invalid", `${path} cannot be written (${code}).`)
      : error;
  } finally {
    await client.end();
    await rm(draft, { force: true });
  }
}
