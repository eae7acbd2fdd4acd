// Matches each adjustment that Shopify makes to the company's earnings with the refund or the proration
// behind it.

export { matchAdjustment } from "./match-adjustment";
export { refundsRouter } from "./router";
export type { UnclearAdjustment } from "./unclear-adjustments";
