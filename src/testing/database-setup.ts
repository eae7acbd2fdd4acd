// Vitest's global setup: one real PostgreSQL for the run, with a migrated template that each world copies.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { connect } from "@/server/platform/db";
import { migrate } from "@/server/platform/migrate";
import { openEmbeddedDatabase } from "@/server/platform/postgres/embedded";

export default async function setup(project: TestProject) {
  const dataDir = mkdtempSync(join(tmpdir(), "tallyhouse-test-"));
  const server = await openEmbeddedDatabase(dataDir, "owner");
  const stop = async () => {
    await server.close();
    rmSync(dataDir, { recursive: true, force: true });
  };
  try {
    const client = await connect(server.url);
    // Nothing here outlives the run, so nothing need reach the disk.
    await client.query("ALTER SYSTEM SET fsync = off");
    await client.query("SELECT pg_reload_conf()");
    await client.query("CREATE DATABASE migrated");
    await client.end();
    await migrate(server.url.replace(/postgres$/, "migrated"));
  } catch (error) {
    await stop();
    throw error;
  }
  project.provide("postgresUrl", server.url);
  return stop;
}
