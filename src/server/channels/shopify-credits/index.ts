// Sends a credit through the Partner API, and follows it until Shopify has applied it.

export { lookForCredits, matchCredit } from "./follow-credits";
export { followCreditsJob } from "./jobs";
export { creditOperation } from "./operations";
export { storeCreditOperation } from "./send-credit";
