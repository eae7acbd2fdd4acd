// Making thousands of merchants through the services would take hours, so one is made that way and copied.

import { createHash } from "node:crypto";
import { connectOutsidePool } from "@/server/platform/db";
import type { Installation } from "./installation";

const TABLES = [
  "Merchant",
  "Install",
  "Subscription",
  "Agreement",
  "Invoice",
  "Charge",
  "LedgerEntry",
  "Posting",
  "PostingLine",
  "FeeEntry",
  "Order",
  "UsageEvent",
  "UsageCounter",
];
const SHARED_IDS = ["planId", "actorId"];

export const handleOf = (copy: number): string =>
  createHash("md5").update(String(copy)).digest("hex").slice(0, 12);
export const idOf = (templateId: string, copy: number): string =>
  templateId.slice(0, 28) + copy.toString(16).padStart(8, "0");

function valueOfCopy({ name, type }: { name: string; type: string }, table: string, shopId: string): string {
  if (type === "uuid" && !SHARED_IDS.includes(name))
    return `(left("${name}"::text, 28) || lpad(to_hex(copy), 8, '0'))::uuid`;
  // A posting names its document's id in text.
  if (name === "documentId" || (name === "key" && table === "Posting"))
    return `regexp_replace("${name}", '([0-9a-f-]{28})[0-9a-f]{8}', '\\1' || lpad(to_hex(copy), 8, '0'))`;
  if (type === "text")
    return `replace(replace("${name}", 'template', left(md5(copy::text), 12)), '${shopId}', (${shopId} + copy)::text)`;
  return name === "number" ? "number + 100 * copy" : `"${name}"`;
}

/** Brings the number of merchants to `total`. */
export async function copyMerchant(
  { ctx, databaseUrl, merchantId }: Installation,
  total: number,
): Promise<void> {
  const { shopId } = await ctx.db.merchant.findUniqueOrThrow({ where: { id: merchantId } });
  const client = await connectOutsidePool(databaseUrl);
  await client.query(
    "SET session_replication_role = replica; SET maintenance_work_mem = '512MB'; SET jit = off",
  );
  for (const table of TABLES) {
    const { rows: columns } = await client.query<{ name: string; type: string }>(
      "SELECT column_name AS name, udt_name AS type FROM information_schema.columns WHERE table_name = $1 AND coalesce(column_default, '') NOT LIKE 'nextval%'",
      [table],
    );
    const { rows: indexes } = await client.query<{ name: string; sql: string }>(
      "SELECT indexname AS name, indexdef AS sql FROM pg_indexes WHERE tablename = $1 AND indexdef NOT LIKE 'CREATE UNIQUE%'",
      [table],
    );
    for (const { name } of indexes) await client.query(`DROP INDEX "${name}"`);
    await client.query(`
      WITH template AS MATERIALIZED (SELECT * FROM "${table}")
      INSERT INTO "${table}" (${columns.map(({ name }) => `"${name}"`)}) SELECT ${columns.map((column) => valueOfCopy(column, table, shopId ?? ""))}
      FROM generate_series(1, ${total - 1}) AS copy, LATERAL (SELECT * FROM template WHERE copy > 0 OFFSET 0) own`);
    for (const { sql } of indexes) await client.query(sql);
  }
  await client.query("VACUUM ANALYZE");
  await client.query("CHECKPOINT");
  await client.end();
}
