import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { listUnclearAdjustments, matchAdjustmentByHand, matchAdjustmentInput } from "./unclear-adjustments";

export const refundsRouter = router({
  unclear: staff("billing:read")
    .input(merchantIdInput.partial())
    .query(({ ctx, input }) => listUnclearAdjustments(ctx, input.merchantId)),
  match: staff("credits:request")
    .input(matchAdjustmentInput)
    .mutation(({ ctx, input }) => matchAdjustmentByHand(ctx, input)),
});
