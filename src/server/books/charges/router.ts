import { router, staff } from "@/server/platform/trpc";
import { chargeQuery, listCharges } from "./list-charges";

export const chargesRouter = router({
  list: staff("billing:read")
    .input(chargeQuery)
    .query(({ ctx, input }) => listCharges(ctx, input)),
});
