import { z } from "zod";
import { HOUR_MS } from "@/domain/time";
import { claimDueSyncs, shopOutdated } from "@/server/accounts/connections";
import { merchantIdInput } from "@/server/accounts/merchants";
import { declareJob, defineJob, handleJob } from "@/server/platform/queue";
import { syncMerchant } from "./sync-merchant";

const SWEEP_BATCH = 1000;

export const syncJob = handleJob(shopOutdated, {
  // A fault is stored on the install and the sweep tries again, so the job itself does not fail.
  run: async (ctx, { merchantId }) => void (await syncMerchant(ctx, merchantId)),
});

/**
 * The job that polls a shop on App Pricing. `channels/app-pricing` handles it by syncing the shop and then
 * reporting usage.
 */
export const contractPollDue = declareJob("app_pricing_poll", merchantIdInput);

/**
 * Syncs every installed shop when it is due, and at least daily, because Shopify announces no renewal and may
 * not announce a freeze.
 */
export const syncSweepJob = defineJob({
  name: "subscriptions_sweep",
  schedule: "* * * * *",
  input: z.undefined(),
  async run(ctx) {
    const now = ctx.clock.now();
    await ctx.db.$transaction(async (tx) => {
      for (const { merchantId, mode } of await claimDueSyncs(
        tx,
        now,
        new Date(now.getTime() + HOUR_MS),
        SWEEP_BATCH,
      ))
        await (mode === "app_pricing" ? contractPollDue : syncJob).enqueue(tx, ctx, { merchantId });
    });
  },
});
