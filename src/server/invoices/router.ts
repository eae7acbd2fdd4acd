import { ofMerchant } from "@/server/merchants/get-merchant";
import { router, staff } from "@/server/platform/trpc";
import { previewQuery, viewPreview } from "./preview-view";
import { recentPeriods } from "./recent-periods";

export const invoicesRouter = router({
  preview: staff("billing:read")
    .input(previewQuery)
    .query(({ ctx, input }) => viewPreview(ctx, input)),
  recentPeriods: staff("billing:read")
    .input(ofMerchant)
    .query(({ ctx, input }) => recentPeriods(ctx, input.merchantId)),
});
