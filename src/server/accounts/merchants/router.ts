import { router, staff } from "@/server/platform/trpc";
import { listMerchants, merchantQuery } from "./list-merchants";
import { merchantIdInput } from "./load-merchant";
import { merchantUpdate, updateMerchant } from "./save-merchant";
import { getMerchant } from "./view-merchant";

export const merchantsRouter = router({
  list: staff("billing:read")
    .input(merchantQuery)
    .query(({ ctx, input }) => listMerchants(ctx, input)),
  get: staff("billing:read")
    .input(merchantIdInput)
    .query(({ ctx, input }) => getMerchant(ctx, input.merchantId)),
  update: staff("merchants:write")
    .input(merchantUpdate)
    .mutation(({ ctx, input }) => updateMerchant(ctx, input)),
});
