import { merchantIdInput } from "@/server/accounts/merchants";
import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { backfillRequest, startBackfill } from "./backfill";
import { listOrders, orderQuery } from "./list-orders";
import { orderOutput } from "./outputs";
import { loadReferralRule, referralRuleChange, setReferralRule } from "./referral-rule";

export const ordersRouter = router({
  list: staff("billing:read")
    .input(orderQuery)
    .output(outputOf(listOrders, pageOf(orderOutput)))
    .query(({ ctx, input }) => listOrders(ctx, input)),
  referralRule: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => loadReferralRule(ctx.db, input.merchantId)),
  setReferralRule: staff("orders:import")
    .input(referralRuleChange)
    .mutation(({ ctx, input }) => setReferralRule(ctx, input)),
  backfill: staff("orders:import")
    .input(backfillRequest)
    .mutation(({ ctx, input }) => startBackfill(ctx, input)),
});
