import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { advanceRun, reconciliationRunJob, releaseHeldRunItems } from "./work-on-run";

export const runIdInput = z.object({ id: z.uuid("This run does not exist.") });

/** Cancels a run, or confirms it so that it applies the cancellations and downgrades that it held. */
export async function confirmOrCancelRun(
  ctx: Context,
  id: string,
  step: "confirm" | "cancel",
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const run = await advanceRun(tx, ctx, id, step);
    if (!run) throw new Refusal("conflict", "This run's status has changed meanwhile. Reload to see it.");
    const summary =
      step === "cancel"
        ? "Cancelled a reconciliation"
        : "Let a reconciliation cancel and downgrade what it had held";
    await audit(tx, ctx, {
      kind: `reconciliation.${step}`,
      summary: `${summary}: ${run.scope}`,
      subjectId: id,
    });
    if (step === "cancel") return;
    await releaseHeldRunItems(tx, id);
    await reconciliationRunJob.enqueue(tx, ctx, { id });
  });
}
