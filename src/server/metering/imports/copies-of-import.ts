import type { Tx } from "@/server/platform/db";
import type { OrderCopy } from "@/server/platform/generated/client";
import type { ImportJobContext } from "./import-job";

const BATCH_ROWS = 5000;

function copiesInRows(tx: Tx, importId: string, firstRow: number): Promise<OrderCopy[]> {
  return tx.$queryRaw`
    SELECT * FROM "OrderCopy" WHERE "importId" = ${importId}::uuid AND row >= ${firstRow} AND row < ${firstRow + BATCH_ROWS} ORDER BY row`;
}

/** Yields an import's order copies in batches, in the order of the file's rows, and reports the progress. */
export async function* copiesOfImport({
  tx,
  orderImport,
  reportProgress,
}: ImportJobContext): AsyncGenerator<{ firstRow: number; copies: OrderCopy[] }> {
  const { _max } = await tx.orderCopy.aggregate({ where: { importId: orderImport.id }, _max: { row: true } });
  const lastRow = _max.row ?? 0;
  for (let firstRow = 1; firstRow <= lastRow; firstRow += BATCH_ROWS) {
    await reportProgress(firstRow / lastRow);
    yield { firstRow, copies: await copiesInRows(tx, orderImport.id, firstRow) };
  }
}
