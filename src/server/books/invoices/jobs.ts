import { z } from "zod";
import { HOUR_MS } from "@/domain/time";
import { claimDueCloses } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { closePeriodsJob } from "./close-periods-job";
import { collectInvoicesJob } from "./collect-invoices";

const SWEEP_BATCH = 1000;

/**
 * Queues a job for each merchant whose close or collection is due. Each merchant has a separate job, so that
 * one failure stops no other merchant. Work that is not done becomes due again in an hour.
 */
async function sweep(ctx: Context): Promise<void> {
  const now = ctx.clock.now();
  const again = new Date(now.getTime() + HOUR_MS);
  await ctx.db.$transaction(async (tx) => {
    for (const merchant of await claimDueCloses(tx, now, again, SWEEP_BATCH))
      await closePeriodsJob.enqueue(tx, ctx, merchant);

    // An invoice with an obstacle is skipped until a sync clears the obstacle.
    const toCollect = await tx.$queryRaw<{ merchantId: string }[]>`
      UPDATE "Invoice" SET "collectAt" = ${again} WHERE id IN (
        SELECT id FROM "Invoice" WHERE status IN ('approved', 'collecting') AND obstacle IS NULL AND "collectAt" <= ${now}
        LIMIT ${SWEEP_BATCH} FOR NO KEY UPDATE SKIP LOCKED
      ) RETURNING "merchantId"`;
    for (const merchantId of new Set(toCollect.map((each) => each.merchantId)))
      await collectInvoicesJob.enqueue(tx, ctx, { merchantId });
  });
}

export const invoiceSweepJob = defineJob({
  name: "invoices_sweep",
  schedule: "* * * * *",
  input: z.undefined(),
  run: sweep,
});
