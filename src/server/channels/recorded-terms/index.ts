// Merchants and terms that staff record by hand, which is how a store outside Shopify gets its plan.

export { addMerchant } from "./add-merchant";
export { endBilling, endBillingInput } from "./end-billing";
export { recordTerms, recordTermsInput } from "./record-terms";
export { recordedTermsRouter } from "./router";
