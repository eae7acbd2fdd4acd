import { ofMerchant } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { adjustmentMatch, listUnclear, matchByHand } from "./unclear-adjustments";

export const refundsRouter = router({
  unclear: staff("billing:read")
    .input(ofMerchant.partial())
    .query(({ ctx, input }) => listUnclear(ctx, input.merchantId)),
  match: staff("credits:request")
    .input(adjustmentMatch)
    .mutation(({ ctx, input }) => matchByHand(ctx, input)),
});
