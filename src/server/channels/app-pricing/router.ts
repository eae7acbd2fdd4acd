import { z } from "zod";
import {
  setBillingMode,
  setBillingModeInput,
  setUsesAppPricing,
  usesAppPricing,
} from "@/server/channels/pricing-contracts";
import { router, staff } from "@/server/platform/trpc";

export const appPricingRouter = router({
  isOn: staff("billing:read").query(({ ctx }) => usesAppPricing(ctx.db)),
  setOn: staff("settings:manage")
    .input(z.object({ isOn: z.boolean() }))
    .mutation(({ ctx, input }) => setUsesAppPricing(ctx, input.isOn)),
  setMode: staff("subscriptions:write")
    .input(setBillingModeInput)
    .mutation(({ ctx, input }) => setBillingMode(ctx, input)),
});
