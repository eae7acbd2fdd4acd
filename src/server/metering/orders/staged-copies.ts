// The order copies of an import. The dry run stores them, and they affect orders only once the import is
// applied.

import type { Tx } from "@/server/platform/db";
import type { OrderCopy } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";
import { insertRows } from "@/server/platform/insert-rows";
import type { CopyMatch } from "./match-copies";
import { orderKeyFromName } from "./stored-copies";

export function insertStagedCopies(
  tx: Tx,
  rows: readonly (Partial<OrderCopy> & { importId: string })[],
): Promise<void> {
  return insertRows(tx, "OrderCopy", rows);
}

export async function deleteCopiesOfImport(tx: Tx, importId: string): Promise<void> {
  await tx.orderCopy.deleteMany({ where: { importId } });
}

/**
 * Updates the staged copies whose order or effect is no longer what the dry run found, for example because
 * another import has been applied since.
 */
export async function correctStagedCopies(tx: Tx, matches: readonly CopyMatch<OrderCopy>[]): Promise<void> {
  const outdated = matches
    .filter(
      ({ copy, orderKey, effect, difference }) =>
        copy.orderKey !== orderKey || copy.effect !== effect || copy.difference !== difference,
    )
    .map(({ copy, orderKey, effect, difference }) => ({ id: String(copy.id), orderKey, effect, difference }));
  if (outdated.length === 0) return;
  await tx.$executeRaw`
    UPDATE "OrderCopy" c SET "orderKey" = o."orderKey", effect = o.effect, difference = o.difference
    FROM json_populate_recordset(NULL::"OrderCopy", ${JSON.stringify(outdated)}::json) o WHERE c.id = o.id`;
}

/**
 * Turns all of an import's copies into orders with one statement. Returns false, and adds nothing, if any
 * order is known already.
 */
export async function addOrdersIfAllNew(tx: Tx, merchantId: string, importId: string): Promise<boolean> {
  const [{ isKnown }] = await tx.$queryRaw<[{ isKnown: boolean }]>`
    SELECT EXISTS (SELECT FROM "Order" WHERE "merchantId" = ${merchantId}::uuid) AND EXISTS (
      SELECT FROM "OrderCopy" c, LATERAL (
        SELECT FROM "Order" WHERE "merchantId" = c."merchantId" AND key IN (c."orderKey", ${orderKeyFromName("")} || c.name)
        UNION ALL SELECT FROM "Order" WHERE c."externalId" IS NULL AND name = c.name AND "merchantId" = c."merchantId" OFFSET 0
      ) known WHERE c."importId" = ${importId}::uuid
    ) AS "isKnown"`;
  if (isKnown) return false;
  const facts = Prisma.raw(
    Object.keys(Prisma.OrderScalarFieldEnum)
      .filter((name) => name !== "key")
      .map((name) => `"${name}"`)
      .join(", "),
  );
  await tx.$executeRaw`INSERT INTO "Order" (key, ${facts}) SELECT "orderKey", ${facts} FROM "OrderCopy" WHERE "importId" = ${importId}::uuid`;
  return true;
}
