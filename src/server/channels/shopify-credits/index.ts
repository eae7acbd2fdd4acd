// Sends a credit through the Partner API, and follows it until Shopify has applied it.

export { lookForCredits, matchCredit } from "./follow-credits";
export { followCreditsJob } from "./jobs";
export { sendCredit } from "./operations";
export { storeSending } from "./send-credit";
