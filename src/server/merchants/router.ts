import { newMerchantSchema } from "@/domain/merchant";
import { router, staff } from "@/server/platform/trpc";
import { billingDatesCorrection, correctBillingDates } from "./correct-billing-dates";
import { billingEnd, endBilling } from "./end-billing";
import { getMerchant, ofMerchant } from "./get-merchant";
import { listMerchants, merchantQuery } from "./list-merchants";
import { recordTerms, termsRecord } from "./record-terms";
import { addMerchant, merchantUpdate, updateMerchant } from "./save-merchant";

export const merchantsRouter = router({
  list: staff("billing:read")
    .input(merchantQuery)
    .query(({ ctx, input }) => listMerchants(ctx, input)),
  get: staff("billing:read")
    .input(ofMerchant)
    .query(({ ctx, input }) => getMerchant(ctx, input.merchantId)),
  add: staff("merchants:write")
    .input(newMerchantSchema)
    .mutation(({ ctx, input }) => addMerchant(ctx, input)),
  update: staff("merchants:write")
    .input(merchantUpdate)
    .mutation(({ ctx, input }) => updateMerchant(ctx, input)),
  recordTerms: staff("terms:write")
    .input(termsRecord)
    .mutation(({ ctx, input }) => recordTerms(ctx, input)),
  endBilling: staff("terms:write")
    .input(billingEnd)
    .mutation(({ ctx, input }) => endBilling(ctx, input)),
  correctBillingDates: staff("terms:write")
    .input(billingDatesCorrection)
    .mutation(({ ctx, input }) => correctBillingDates(ctx, input)),
});
