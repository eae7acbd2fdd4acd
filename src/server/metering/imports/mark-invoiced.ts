import type { Tx } from "@/server/platform/db";

/**
 * Marks the imports that hold an order placed by `periodEnd` as invoiced, after which they cannot be undone.
 */
export async function markImportsInvoiced(
  tx: Tx,
  merchantId: string,
  periodEnd: Date,
  now: Date,
): Promise<void> {
  await tx.$executeRaw`
    UPDATE "OrderImport" i SET "invoicedAt" = ${now} WHERE "merchantId" = ${merchantId}::uuid AND status = 'imported' AND "invoicedAt" IS NULL
      AND EXISTS (SELECT FROM "OrderCopy" WHERE "importId" = i.id AND "placedAt" <= ${periodEnd})`;
}
