import { addDays } from "@/domain/time";
import { deleteCopiesOfImport } from "@/server/metering/orders";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { lock } from "@/server/platform/locks";
import { defineJob } from "@/server/platform/queue";
import { advanceImport, importIdInput } from "./advance-import";
import { deleteImportFile } from "./stored-file";

const FILE_KEPT_DAYS = 7;

/**
 * Deletes the staged copies of a discarded import. This is a job because it may have to wait for a running
 * dry run to notice the discard and release the import's lock.
 */
export const dropStagedCopiesJob = defineJob({
  name: "imports_drop_staged",
  input: importIdInput,
  run: ({ db }, { importId }) =>
    db.$transaction(async (tx) => {
      await lock(tx, `import ${importId}`);
      await deleteCopiesOfImport(tx, importId);
    }, LONG_TRANSACTION),
});

export async function discardImport(ctx: Context, importId: string, reason?: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { merchantId, fileName } = await advanceImport(tx, importId, "discard");
    await deleteImportFile(tx, importId);
    await dropStagedCopiesJob.enqueue(tx, ctx, { importId });
    await audit(tx, ctx, {
      kind: "import.discarded",
      summary: `Discarded ${fileName} without importing it`,
      merchantId,
      subjectId: importId,
      reason,
    });
  });
}

/** Discards the imports that nobody confirmed in time, because an uploaded file contains shoppers' data. */
export async function discardAbandonedImports(ctx: Context): Promise<void> {
  const forgotten = await ctx.db.orderImport.findMany({
    where: {
      status: { in: ["uploading", "needs_input", "ready"] },
      createdAt: { lt: addDays(ctx.clock.now(), -FILE_KEPT_DAYS) },
    },
    select: { id: true },
  });
  for (const { id } of forgotten)
    await discardImport(ctx, id, `Nobody confirmed it within ${FILE_KEPT_DAYS} days.`);
}

/** Deletes every import of a shop that is being erased, with its file and rejected rows. */
export async function eraseImports(tx: Tx, merchantId: string): Promise<void> {
  await tx.orderImport.deleteMany({ where: { merchantId } });
}
