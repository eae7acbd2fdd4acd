import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { markAnswered, ofRequest, openDataRequests } from "./data-requests";

export const privacyRouter = router({
  openRequests: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => openDataRequests(ctx, input.merchantId)),
  markAnswered: staff("privacy:answer")
    .input(ofRequest)
    .mutation(({ ctx, input }) => markAnswered(ctx, input.id)),
});
