import { newMerchantSchema } from "@/domain/merchants/merchant";
import { idOutput, outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { addMerchant } from "./add-merchant";
import { billingDatesCorrection, correctBillingDates } from "./correct-billing-dates";
import { billingEnd, endBilling } from "./end-billing";
import { recordTerms, termsRecord } from "./record-terms";

export const recordedTermsRouter = router({
  add: staff("merchants:write")
    .input(newMerchantSchema)
    .output(outputOf(addMerchant, idOutput))
    .mutation(({ ctx, input }) => addMerchant(ctx, input)),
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
