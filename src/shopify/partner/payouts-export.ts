import type { ShopifyTransaction } from "./transactions";

/**
 * The headers of the Partner Dashboard's payouts export, keyed by field. Commas separate alternative names.
 */
export const PAYOUTS_EXPORT_HEADERS = {
  paidOutAt: "Payout Date",
  shop: "Shop, Shop Domain, Store",
  chargedAt: "Charge Creation Time, Charge Date",
  type: "Charge Type",
  currency: "Partner Sale Currency, Currency",
  sale: "Partner Sale",
  shopifyFee: "Shopify Fee",
  processingFee: "Processing Fee",
  regulatoryFee: "Regulatory Operating Fee",
  share: "Partner Share",
  app: "App Title",
  chargeId: "Charge ID",
};

// The first match wins, so that "App credit refund" is not read as a credit. Older exports use names such as
// RecurringApplicationFee.
const KINDS: [RegExp, ShopifyTransaction["kind"] | null][] = [
  [/creditrefund|correction/, null],
  [/refund|downgrade|adjustment/, "adjustment"],
  [/credit/, "credit"],
  [/usage/, "usage_sale"],
  [/onetime/, "one_time_sale"],
  [/subscription|recurring/, "subscription_sale"],
];

/**
 * Returns the kind of Partner transaction for a payout row's charge type, or null if there is none. `keyword`
 * is the charge type in lower case without spaces or punctuation.
 */
export const kindOfChargeType = (keyword: string): ShopifyTransaction["kind"] | null =>
  KINDS.find(([pattern]) => pattern.test(keyword))?.[1] ?? null;
