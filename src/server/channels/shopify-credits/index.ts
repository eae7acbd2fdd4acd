// Sends a credit through the Partner API, and follows it until Shopify has applied it.

export { checkPendingCreditsJob } from "./jobs";
export { creditOperation } from "./operations";
export { storeCreditOperation } from "./send-credit";
export { matchCreditTransaction, syncShopifyCredits } from "./sync-credits";
