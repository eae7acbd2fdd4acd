import { z } from "zod";
import { merchantIdInput } from "@/server/accounts/merchants";
import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { qualification, qualifyTrial, reversal, reverseUsage } from "./correct-usage";
import { meterOutput, usageEventOutput } from "./outputs";
import { eventQuery, listEvents, viewUsage } from "./view-usage";

export const usageRouter = router({
  meters: staff("billing:read")
    .input(merchantIdInput)
    .output(outputOf(viewUsage, z.array(meterOutput)))
    .query(({ ctx, input }) => viewUsage(ctx, input.merchantId)),
  events: staff("billing:read")
    .input(eventQuery)
    .output(outputOf(listEvents, pageOf(usageEventOutput)))
    .query(({ ctx, input }) => listEvents(ctx, input)),
  reverse: staff("usage:write")
    .input(reversal)
    .mutation(({ ctx, input }) => reverseUsage(ctx, input)),
  qualifyTrial: staff("usage:write")
    .input(qualification)
    .mutation(({ ctx, input }) => qualifyTrial(ctx, input)),
});
