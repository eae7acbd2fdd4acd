import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { listOpenDataRequests, markAnswered, privacyRequestIdInput } from "./data-requests";

export const privacyRouter = router({
  openRequests: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => listOpenDataRequests(ctx, input.merchantId)),
  markAnswered: staff("privacy:answer")
    .input(privacyRequestIdInput)
    .mutation(({ ctx, input }) => markAnswered(ctx, input.id)),
});
