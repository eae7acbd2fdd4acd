import { orNotFound, Refusal } from "@/domain/errors";
import { plural } from "@/domain/text";
import { changeOrders, deleteCopiesOfImport, lockOrders, rebuildOrders } from "@/server/metering/orders";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { advanceImport } from "./advance-import";
import { recheckWaitingImports } from "./check-import";
import { copiesOfImport } from "./copies-of-import";
import { changeOrdersWithinLimit, defineImportJob, type ImportJobContext } from "./import-job";

/**
 * Deletes an import's copies, and rebuilds each affected order from its remaining copies. Imports can
 * therefore be undone in any order.
 */
async function removeCopies(job: ImportJobContext): Promise<void> {
  const {
    tx,
    ctx,
    orderImport: { id: importId, merchantId, fileName },
  } = job;
  let removed = 0;
  await changeOrders(tx, merchantId, async () => {
    for await (const { copies } of copiesOfImport(job)) {
      removed += await rebuildOrders(
        tx,
        { merchantId, importId, beforeRow: 0 },
        copies.map(({ orderKey }) => orderKey),
      );
    }
    await deleteCopiesOfImport(tx, importId);
  });
  await advanceImport(tx, importId, "finish");
  await recheckWaitingImports(job);
  await audit(tx, ctx, {
    kind: "import.undone",
    summary: `Undid the import of ${fileName}: ${plural(removed, "order")} removed`,
    merchantId,
    subjectId: importId,
  });
}

export const undoImportJob = defineImportJob(
  "imports_undo",
  { during: "undoing", failure: "Undoing the import failed" },
  (job) => {
    const { id: importId, fileName } = job.orderImport;
    const summary = `Undo the import of ${fileName}`;
    return changeOrdersWithinLimit(job, { action: "undo_import", input: { importId }, summary }, () =>
      removeCopies(job),
    );
  },
);

/**
 * Queues the job that undoes an import. The request takes the lock that approval holds, so it sees any invoice
 * that is being approved. From then until the job ends, `refuseWhileUndoingImport` stops further approvals.
 */
export async function undoImport(ctx: Context, importId: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { merchantId } = orNotFound(await tx.orderImport.findUnique({ where: { id: importId } }), "import");
    await lockOrders(tx, merchantId);
    const { invoicedAt } = await advanceImport(tx, importId, "undo");
    if (invoicedAt)
      throw new Refusal("conflict", "Orders from this import have been invoiced, so it cannot be undone.");
    await undoImportJob.enqueue(tx, ctx, { importId });
  }, LONG_TRANSACTION);
}

export async function isUndoingImport(db: Tx, merchantId: string): Promise<boolean> {
  return (await db.orderImport.count({ where: { merchantId, status: "undoing" } })) > 0;
}

/**
 * Refuses to freeze a merchant's orders on an invoice while some of them are about to be removed. Call it under
 * the lock on the merchant's orders.
 */
export async function refuseWhileUndoingImport(tx: Tx, merchantId: string): Promise<void> {
  if (await isUndoingImport(tx, merchantId))
    throw new Refusal(
      "conflict",
      "An import of this merchant's orders is being undone, which may change their fees. Try again once it has finished.",
    );
}
