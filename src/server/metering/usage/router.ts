import { merchantIdInput } from "@/server/accounts/merchants";
import { router, staff } from "@/server/platform/trpc";
import { qualification, qualifyTrial, reversal, reverseUsage } from "./correct-usage";
import { eventQuery, listEvents, viewUsage } from "./view-usage";

export const usageRouter = router({
  meters: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => viewUsage(ctx, input.merchantId)),
  events: staff("billing:read")
    .input(eventQuery)
    .query(({ ctx, input }) => listEvents(ctx, input)),
  reverse: staff("usage:write")
    .input(reversal)
    .mutation(({ ctx, input }) => reverseUsage(ctx, input)),
  qualifyTrial: staff("usage:write")
    .input(qualification)
    .mutation(({ ctx, input }) => qualifyTrial(ctx, input)),
});
