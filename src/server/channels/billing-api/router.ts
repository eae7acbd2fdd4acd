import { chargeOutput } from "@/server/books/charges";
import { outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { makeOneTimeCharge, oneTimeChargeInput } from "./one-time-charge";

export const oneTimeChargesRouter = router({
  chargeOnce: staff("subscriptions:write")
    .input(oneTimeChargeInput)
    .output(outputOf(makeOneTimeCharge, chargeOutput))
    .mutation(({ ctx, input }) => makeOneTimeCharge(ctx, input)),
});
