import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { collectBalanceInput, collectBalanceNow } from "./collect-balance";
import { makeSellingPlan, sellingPlanRequest } from "./create-selling-plan";
import { balanceQuery, listBalances } from "./list-balances";
import { setAsideBalance, setAsideBalanceInput } from "./set-aside-balance";
import { listSellingPlans } from "./sync-selling-plans";

export const preOrdersRouter = router({
  plans: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => listSellingPlans(ctx, input.merchantId)),
  balances: staff("billing:read")
    .input(balanceQuery)
    .query(({ ctx, input }) => listBalances(ctx, input)),
  createPlan: staff("store:write")
    .input(sellingPlanRequest)
    .mutation(({ ctx, input }) => makeSellingPlan(ctx, input)),
  collect: staff("store:write")
    .input(collectBalanceInput)
    .mutation(({ ctx, input }) => collectBalanceNow(ctx, input)),
  setAside: staff("store:write")
    .input(setAsideBalanceInput)
    .mutation(({ ctx, input }) => setAsideBalance(ctx, input)),
});
