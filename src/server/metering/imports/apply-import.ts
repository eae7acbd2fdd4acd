import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { formatCount, plural } from "@/domain/text";
import {
  addOrdersIfAllNew,
  changeOrders,
  correctStagedCopies,
  matchCopies,
  writeMatches,
} from "@/server/metering/orders";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { advanceImport, importIdInput } from "./advance-import";
import { recheckWaitingImports } from "./check-import";
import { copiesOfImport } from "./copies-of-import";
import { changeOrdersWithinLimit, defineImportJob, type ImportJobContext } from "./import-job";
import { importSummarySchema, zeroEffectCounts } from "./import-summary";
import { deleteImportFile } from "./stored-file";

export const importConfirmation = importIdInput.extend({
  /**
   * The number of the dry run that the person reviewed. The confirmation is refused if there has been a later
   * one.
   */
  checks: z.number().int(),
  leaveOutRejected: z.boolean().default(false),
});

/**
 * Adds all of an import's orders with one statement, which is possible in the common case that every order is
 * new. Returns how many orders were added, or null if any order is already known.
 */
async function addAllAtOnce({
  tx,
  orderImport: { id: importId, merchantId, summary },
}: ImportJobContext): Promise<number | null> {
  const { added, changed, unchanged, stale } = importSummarySchema.parse(summary);
  if (changed + unchanged + stale > 0) return null;
  return (await addOrdersIfAllNew(tx, merchantId, importId)) ? added : null;
}

async function applyImport(job: ImportJobContext): Promise<void> {
  const { tx, ctx, orderImport } = job;
  const { id: importId, merchantId, fileName } = orderImport;
  const effects = zeroEffectCounts();
  await changeOrders(tx, merchantId, async () => {
    effects.added = (await addAllAtOnce(job)) ?? 0;
    if (effects.added > 0) return;
    for await (const { firstRow, copies } of copiesOfImport(job)) {
      const matches = await matchCopies(tx, { merchantId, importId, beforeRow: firstRow }, copies);
      await correctStagedCopies(tx, matches);
      await writeMatches(tx, merchantId, matches);
      for (const { effect } of matches) effects[effect]++;
    }
  });

  const summary = { ...importSummarySchema.parse(orderImport.summary), ...effects };
  await advanceImport(tx, importId, "finish", { summary });
  await deleteImportFile(tx, importId);
  await recheckWaitingImports(job);
  const counts = (["added", "changed", "unchanged", "stale", "rejected"] as const)
    .filter((outcome) => summary[outcome] > 0)
    .map((outcome) => `${formatCount(summary[outcome])} ${outcome}`);
  await audit(tx, ctx, {
    kind: "import.applied",
    summary: `Imported ${fileName}: ${counts.join(", ")}`,
    merchantId,
    subjectId: importId,
  });
}

export const applyImportJob = defineImportJob(
  "imports_apply",
  { during: "importing", failure: "The import failed" },
  (job) => {
    const { id: importId, checks, fileName } = job.orderImport;
    const input = { importId, checks, leaveOutRejected: true };
    return changeOrdersWithinLimit(
      job,
      { action: "apply_import", input, summary: `Import ${fileName}` },
      () => applyImport(job),
    );
  },
);

/** Confirms a dry run, and queues the job that applies the import. */
export async function confirmImport(
  ctx: Context,
  { importId, checks, leaveOutRejected }: z.infer<typeof importConfirmation>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const confirmed = await advanceImport(tx, importId, "confirm");
    if (confirmed.checks !== checks)
      throw new Refusal("conflict", "The dry run has been run again since you saw it. Look it over first.");
    const { added, changed, rejected } = importSummarySchema.parse(confirmed.summary);
    if (added + changed === 0) throw new Refusal("conflict", "This file adds and changes nothing.");
    if (rejected > 0 && !leaveOutRejected) {
      throw new Refusal(
        "invalid",
        `Agree to leave out the ${plural(rejected, "rejected row")}, or fix the file.`,
        "leaveOutRejected",
      );
    }
    await applyImportJob.enqueue(tx, ctx, { importId });
  });
}
