import { randomUUID } from "node:crypto";
import { inject } from "vitest";
import { connect } from "@/server/platform/db";

export async function query(url: string, sql: string) {
  const client = await connect(url);
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

/** A database of its own for one test: migrated, or with `template0` empty. */
export async function newDatabase(template = "migrated"): Promise<string> {
  const server = inject("postgresUrl");
  const name = `test_${randomUUID().replaceAll("-", "")}`;
  await query(server, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  return server.replace(/postgres$/, name);
}
