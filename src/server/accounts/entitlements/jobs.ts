import { z } from "zod";
import { lockBilling } from "@/server/accounts/merchants";
import { defineJob } from "@/server/platform/queue";
import { publishEntitlementChange } from "./provision";
import { updateEntitlements } from "./update-entitlements";

/** Starts and ends the add-ons whose start or end time has come. */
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
        await updateEntitlements(tx, ctx, await lockBilling(tx, merchantId));
        await publishEntitlementChange(tx, ctx, merchantId);
      });
  },
});
