import { newMerchantSchema } from "@/domain/merchants/merchant";
import { idOutput, outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { addMerchant } from "./add-merchant";
import { billingDatesCorrection, correctBillingDates } from "./correct-billing-dates";
import { endBilling, endBillingInput } from "./end-billing";
import { recordTerms, recordTermsInput } from "./record-terms";

export const recordedTermsRouter = router({
  add: staff("merchants:write")
    .input(newMerchantSchema)
    .output(outputOf(addMerchant, idOutput))
    .mutation(({ ctx, input }) => addMerchant(ctx, input)),
  recordTerms: staff("terms:write")
    .input(recordTermsInput)
    .mutation(({ ctx, input }) => recordTerms(ctx, input)),
  endBilling: staff("terms:write")
    .input(endBillingInput)
    .mutation(({ ctx, input }) => endBilling(ctx, input)),
  correctBillingDates: staff("terms:write")
    .input(billingDatesCorrection)
    .mutation(({ ctx, input }) => correctBillingDates(ctx, input)),
});
