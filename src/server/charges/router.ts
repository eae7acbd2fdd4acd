import { router, staff } from "@/server/platform/trpc";
import { makeOneTimeCharge, oneTimeRequest } from "./charge-once";
import { chargeQuery, listCharges } from "./list-charges";

export const chargesRouter = router({
  list: staff("billing:read")
    .input(chargeQuery)
    .query(({ ctx, input }) => listCharges(ctx, input)),
  chargeOnce: staff("subscriptions:write")
    .input(oneTimeRequest)
    .mutation(({ ctx, input }) => makeOneTimeCharge(ctx, input)),
});
