import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { backfillRequest, startBackfill } from "./backfill";
import { listOrders, orderQuery } from "./list-orders";
import { loadReferralRule, ruleChange, setReferralRule } from "./referrals";

export const ordersRouter = router({
  list: staff("billing:read")
    .input(orderQuery)
    .query(({ ctx, input }) => listOrders(ctx, input)),
  referralRule: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => loadReferralRule(ctx.db, input.merchantId)),
  setReferralRule: staff("orders:import")
    .input(ruleChange)
    .mutation(({ ctx, input }) => setReferralRule(ctx, input)),
  backfill: staff("orders:import")
    .input(backfillRequest)
    .mutation(({ ctx, input }) => startBackfill(ctx, input)),
});
