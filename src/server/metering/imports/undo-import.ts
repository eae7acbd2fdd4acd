import { Refusal } from "@/domain/errors";
import { plural } from "@/domain/text";
import { changeOrders, deleteCopiesOfImport, rebuildOrders } from "@/server/metering/orders";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { advanceImport } from "./advance-import";
import { recheckWaitingImports } from "./check-import";
import { copiesOfImport } from "./copies-of-import";
import { defineImportJob, type ImportJobContext } from "./import-job";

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
  removeCopies,
);

export async function undoImport(ctx: Context, importId: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { invoicedAt } = await advanceImport(tx, importId, "undo");
    if (invoicedAt)
      throw new Refusal("conflict", "Orders from this import have been invoiced, so it cannot be undone.");
    await undoImportJob.enqueue(tx, ctx, { importId });
  });
}
