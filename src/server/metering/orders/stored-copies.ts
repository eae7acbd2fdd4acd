import type { Order } from "@/domain/orders/order";
import type { Tx } from "@/server/platform/db";
import type { OrderCopy as StoredCopy } from "@/server/platform/generated/client";

/**
 * Selects the copies that make up a merchant's orders: those from Shopify, the app and applied imports. Of
 * the import `importId`, only the copies from rows before `beforeRow` are included.
 */
export interface CopyScope {
  merchantId: string;
  importId: string | null;
  beforeRow: number;
}

export const orderKeyFromName = (name: string): string => `name:${name}`;

/** Returns the key that an order is stored under: its id or, if it has none, its name. */
export function orderKeyOf({ externalId, name }: Order): string {
  return externalId === null ? orderKeyFromName(name ?? "") : `id:${externalId}`;
}

export function loadCopies(
  tx: Tx,
  { merchantId, importId, beforeRow }: CopyScope,
  keys: string[],
): Promise<StoredCopy[]> {
  // The lateral join forces an index look-up for each key. The planner's statistics are wrong while an import
  // is filling the table.
  return tx.$queryRaw`
    SELECT c.* FROM unnest(${[...new Set(keys)]}::text[]) AS wanted(key),
      LATERAL (SELECT * FROM "OrderCopy" WHERE "merchantId" = ${merchantId}::uuid AND "orderKey" = wanted.key OFFSET 0) c
      LEFT JOIN "OrderImport" i ON i.id = c."importId"
    WHERE CASE WHEN i.id = ${importId}::uuid THEN c.row < ${beforeRow} ELSE i.id IS NULL OR i.status IN ('imported', 'undoing') END`;
}
