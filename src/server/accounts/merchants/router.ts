import { outputOf, pageOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { listMerchants, merchantQuery } from "./list-merchants";
import { merchantIdInput } from "./load-merchant";
import { merchantRowOutput, merchantViewOutput } from "./outputs";
import { merchantUpdate, updateMerchant } from "./save-merchant";
import { getMerchant } from "./view-merchant";

export const merchantsRouter = router({
  list: staff("billing:read")
    .input(merchantQuery)
    .output(outputOf(listMerchants, pageOf(merchantRowOutput)))
    .query(({ ctx, input }) => listMerchants(ctx, input)),
  get: staff("billing:read")
    .input(merchantIdInput)
    .output(outputOf(getMerchant, merchantViewOutput))
    .query(({ ctx, input }) => getMerchant(ctx, input.merchantId)),
  update: staff("merchants:write")
    .input(merchantUpdate)
    .mutation(({ ctx, input }) => updateMerchant(ctx, input)),
});
