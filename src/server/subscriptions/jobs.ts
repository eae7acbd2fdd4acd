import { z } from "zod";
import { HOUR_MS } from "@/domain/time";
import { pollContractJob } from "@/server/app-pricing/jobs";
import type { Context } from "@/server/platform/context";
import type { BillingMode } from "@/server/platform/generated/client";
import { defineJob } from "@/server/platform/queue";
import { syncJob } from "./sync-merchant";

const SWEEP_BATCH = 1000;

/**
 * Shopify announces no renewal, and may not announce a freeze. So every installed shop is read when due, and daily,
 * except one that a reconciliation is asking about. App Pricing is polled even then, or its usage would go unreported.
 */
async function sweep(ctx: Context): Promise<void> {
  const now = ctx.clock.now();
  await ctx.db.$transaction(async (tx) => {
    const due = await tx.$queryRaw<{ merchantId: string; mode: BillingMode }[]>`
      UPDATE "Install" SET "syncDueAt" = ${new Date(now.getTime() + HOUR_MS)} WHERE "merchantId" IN (
        SELECT "merchantId" FROM "Install" WHERE "syncDueAt" <= ${now} AND "merchantId" NOT IN (
          SELECT "merchantId" FROM "ReconciliationRun" r JOIN "RunItem" i ON i."runId" = r.id AND i.status = 'held'
          JOIN "Merchant" m ON m.id = i."merchantId" WHERE r.status = 'needs_confirmation' AND m."billingMode" = 'billing_api'
        )
        ORDER BY "syncDueAt" LIMIT ${SWEEP_BATCH} FOR UPDATE SKIP LOCKED
      ) RETURNING "merchantId", (SELECT "billingMode"::text FROM "Merchant" WHERE id = "merchantId") AS mode`;
    for (const { merchantId, mode } of due)
      await (mode === "app_pricing" ? pollContractJob : syncJob).enqueue(tx, ctx, { merchantId });
  });
}

export const sweepJob = defineJob({
  name: "subscriptions_sweep",
  schedule: "* * * * *",
  input: z.undefined(),
  run: sweep,
});
