import type { ShopifyTransaction } from "./transactions";

/** The columns of the Partner Dashboard's payouts export, by what they hold. */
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

// In order, since "App credit refund" is no credit. Older exports have names such as RecurringApplicationFee.
const KINDS: [RegExp, ShopifyTransaction["kind"] | null][] = [
  [/creditrefund|correction/, null],
  [/refund|downgrade|adjustment/, "adjustment"],
  [/credit/, "credit"],
  [/usage/, "usage_sale"],
  [/onetime/, "one_time_sale"],
  [/subscription|recurring/, "subscription_sale"],
];

/** The kind of transaction that a charge type, as a keyword, stands for. */
export const kindOfChargeType = (keyword: string): ShopifyTransaction["kind"] | null =>
  KINDS.find(([pattern]) => pattern.test(keyword))?.[1] ?? null;
