import { z } from "zod";
import { merchantIdInput } from "@/server/accounts/merchants";
import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { listUsageEvents, usageEventQuery } from "./list-usage-events";
import { meterOutput, usageEventOutput } from "./outputs";
import { raiseTrialLimit, trialLimitInput } from "./raise-trial-limit";
import { reverseUsage, usageReversalInput } from "./reverse-usage";
import { viewUsage } from "./view-usage";

export const usageRouter = router({
  meters: staff("billing:read")
    .input(merchantIdInput)
    .output(outputOf(viewUsage, z.array(meterOutput)))
    .query(({ ctx, input }) => viewUsage(ctx, input.merchantId)),
  events: staff("billing:read")
    .input(usageEventQuery)
    .output(outputOf(listUsageEvents, pageOf(usageEventOutput)))
    .query(({ ctx, input }) => listUsageEvents(ctx, input)),
  reverse: staff("usage:write")
    .input(usageReversalInput)
    .mutation(({ ctx, input }) => reverseUsage(ctx, input)),
  qualifyTrial: staff("usage:write")
    .input(trialLimitInput)
    .mutation(({ ctx, input }) => raiseTrialLimit(ctx, input)),
});
