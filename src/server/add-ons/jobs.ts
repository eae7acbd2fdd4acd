import { z } from "zod";
import { holdMerchant } from "@/server/merchants/get-merchant";
import { defineJob } from "@/server/platform/queue";
import { followEntitlements } from "./follow-entitlements";
import { spreadChange } from "./provision";

/** Begins and ends the add-ons whose day has come. */
export const entitlementSweepJob = defineJob({
  name: "add_ons_sweep",
  schedule: "* * * * *",
  input: z.undefined(),
  async run(ctx) {
    const due = await ctx.db.entitlement.groupBy({
      by: "merchantId",
      where: { dueAt: { lte: ctx.clock.now() } },
    });
    for (const { merchantId } of due)
      await ctx.db.$transaction(async (tx) => {
        await holdMerchant(tx, merchantId);
        await followEntitlements(tx, ctx, merchantId);
        await spreadChange(tx, ctx, merchantId);
      });
  },
});
