import { chargeOutput } from "@/server/books/charges";
import { outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { makeOneTimeCharge, oneTimeRequest } from "./charge-once";

export const oneTimeChargesRouter = router({
  chargeOnce: staff("subscriptions:write")
    .input(oneTimeRequest)
    .output(outputOf(makeOneTimeCharge, chargeOutput))
    .mutation(({ ctx, input }) => makeOneTimeCharge(ctx, input)),
});
