import { Prisma } from "@/server/platform/generated/client";
import type { Tx } from "./db";

/**
 * Converts a row's bigints and dates to strings, and drops its nulls, because PostgreSQL reads a missing
 * field as NULL. This is faster than giving JSON.stringify a replacer function.
 */
function toJsonRow(row: object): object {
  const plain: Record<string, unknown> = {};
  for (const name in row) {
    const value: unknown = row[name as keyof object];
    if (value !== null)
      plain[name] =
        typeof value === "bigint" ? String(value) : value instanceof Date ? value.toISOString() : value;
  }
  return plain;
}

/**
 * Inserts any number of rows with one statement. Every row must have the same columns as the first. If `key`
 * is given, a row whose key already exists is updated.
 */
export async function insertRows<Row extends object>(
  tx: Tx,
  model: Prisma.ModelName,
  rows: readonly Row[],
  key?: readonly (keyof Row & string)[],
): Promise<void> {
  if (!rows[0]) return;
  const list = (names: readonly string[], prefix = "") =>
    Prisma.raw(names.map((name) => `${prefix}"${name}"`).join(", "));
  const names = Object.keys(rows[0]);
  const replace = key
    ? Prisma.sql`ON CONFLICT (${list(key)}) DO UPDATE SET (${list(names)}) = ROW(${list(names, "excluded.")})`
    : Prisma.empty;
  await tx.$executeRaw`
    INSERT INTO ${list([model])} (${list(names)})
    SELECT ${list(names)} FROM json_populate_recordset(NULL::${list([model])}, ${JSON.stringify(rows.map(toJsonRow))}::json) ${replace}`;
}
