import { z } from "zod";
import { HOUR_MS } from "@/domain/time";
import type { Context } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { syncJob } from "./sync-merchant";

const SWEEP_BATCH = 1000;

/** Shopify announces no renewal, and may not announce a freeze. So every installed shop is read when due, and daily. */
async function sweep(ctx: Context): Promise<void> {
  const now = ctx.clock.now();
  await ctx.db.$transaction(async (tx) => {
    const due = await tx.$queryRaw<{ merchantId: string }[]>`
      UPDATE "Install" SET "syncDueAt" = ${new Date(now.getTime() + HOUR_MS)} WHERE "merchantId" IN (
        SELECT "merchantId" FROM "Install" WHERE "syncDueAt" <= ${now} ORDER BY "syncDueAt" LIMIT ${SWEEP_BATCH} FOR UPDATE SKIP LOCKED
      ) RETURNING "merchantId"`;
    for (const merchant of due) await syncJob.enqueue(tx, ctx, merchant);
  });
}

export const sweepJob = defineJob({
  name: "subscriptions_sweep",
  schedule: "* * * * *",
  input: z.undefined(),
  run: sweep,
});
