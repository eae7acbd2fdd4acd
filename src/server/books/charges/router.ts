import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { chargeQuery, listCharges } from "./list-charges";
import { chargeOutput } from "./outputs";

export const chargesRouter = router({
  list: staff("billing:read")
    .input(chargeQuery)
    .output(outputOf(listCharges, pageOf(chargeOutput)))
    .query(({ ctx, input }) => listCharges(ctx, input)),
});
