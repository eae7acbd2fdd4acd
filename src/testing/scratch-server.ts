import { randomUUID } from "node:crypto";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connectOutsidePool } from "@/server/platform/db";
import { migrate } from "@/server/platform/migrate";
import { openEmbeddedDatabase } from "@/server/platform/postgres/embedded";

export async function query(url: string, sql: string) {
  const client = await connectOutsidePool(url);
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** A database of its own on a scratch server: migrated, or with `template0` empty. */
export async function newDatabaseOn(server: string, template = "migrated"): Promise<string> {
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await query(server, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  return server.replace(/postgres$/, name);
}

export interface ScratchServer {
  url: string;
  newDatabase(): Promise<string>;
  drop(databaseUrl: string): Promise<unknown>;
  close(): Promise<void>;
}

/** A real PostgreSQL in a temporary folder, with a migrated template. */
export async function openScratchServer({ isDurable }: { isDurable: boolean }): Promise<ScratchServer> {
  const dataDir = mkdtempSync(join(tmpdir(), "tallyhouse-test-"));
  const server = await openEmbeddedDatabase(dataDir, "owner");
  const { url } = server;
  const close = async () => {
    await server.close();
    rmSync(dataDir, { recursive: true, force: true });
  };
  try {
    if (!isDurable)
      for (const sql of [
        "ALTER SYSTEM SET fsync = off",
        "ALTER SYSTEM SET plan_cache_mode = force_generic_plan",
        "SELECT pg_reload_conf()",
      ])
        await query(url, sql);
    await query(url, "CREATE DATABASE migrated");
    await migrate(url.replace(/postgres$/, "migrated"));
  } catch (error) {
    await close();
    throw error;
  }
  return {
    url,
    close,
    newDatabase: () => newDatabaseOn(url),
    drop: (database) => query(url, `DROP DATABASE ${database.replace(/.*\//, "")} WITH (FORCE)`),
  };
}

/** The server is out of Ctrl-C's reach, and would else outlive the program. */
export function closeWhenStopped(server: ScratchServer): void {
  for (const signal of ["SIGINT", "SIGTERM"])
    process.on(signal, () => server.close().finally(() => process.exit(130)));
}
