import { router, staff } from "@/server/platform/trpc";
import { makeOneTimeCharge, oneTimeRequest } from "./charge-once";

export const oneTimeChargesRouter = router({
  chargeOnce: staff("subscriptions:write")
    .input(oneTimeRequest)
    .mutation(({ ctx, input }) => makeOneTimeCharge(ctx, input)),
});
