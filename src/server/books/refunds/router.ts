import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { adjustmentMatch, listUnclearAdjustments, matchAdjustmentByHand } from "./unclear-adjustments";

export const refundsRouter = router({
  unclear: staff("billing:read")
    .input(merchantIdInput.partial())
    .query(({ ctx, input }) => listUnclearAdjustments(ctx, input.merchantId)),
  match: staff("credits:request")
    .input(adjustmentMatch)
    .mutation(({ ctx, input }) => matchAdjustmentByHand(ctx, input)),
});
