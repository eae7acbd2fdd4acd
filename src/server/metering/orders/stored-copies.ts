import type { Order } from "@/domain/orders/order";
import type { Tx } from "@/server/platform/db";
import type { OrderCopy as StoredCopy } from "@/server/platform/generated/client";

/** Which copies count: those of imports that stand and, of the import at hand, those above a row. */
export interface CopyScope {
  merchantId: string;
  importId: string | null;
  beforeRow: number;
}

export const nameKey = (name: string): string => `name:${name}`;

export function ownKey({ externalId, name }: Order): string {
  return externalId === null ? nameKey(name ?? "") : `id:${externalId}`;
}

export function loadCopies(
  tx: Tx,
  { merchantId, importId, beforeRow }: CopyScope,
  keys: string[],
): Promise<StoredCopy[]> {
  // The lateral join looks each key up by index, whatever the planner believes of a table that is being filled.
  return tx.$queryRaw`
    SELECT c.* FROM unnest(${[...new Set(keys)]}::text[]) AS wanted(key),
      LATERAL (SELECT * FROM "OrderCopy" WHERE "merchantId" = ${merchantId}::uuid AND "orderKey" = wanted.key OFFSET 0) c
      LEFT JOIN "OrderImport" i ON i.id = c."importId"
    WHERE CASE WHEN i.id = ${importId}::uuid THEN c.row < ${beforeRow} ELSE i.id IS NULL OR i.status IN ('imported', 'undoing') END`;
}
