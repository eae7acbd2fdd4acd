import type { Terms } from "./plans/terms";

export const PLATFORMS = {
  shopify: "Shopify",
  woocommerce: "WooCommerce",
  bigcommerce: "BigCommerce",
  other: "Another platform",
} as const;
export type Platform = keyof typeof PLATFORMS;

/** Shopify bills its own stores. The others get our invoice, and pay us. */
export const isBilledDirectly = ({ platform }: { platform: Platform }): boolean => platform !== "shopify";

export const NOT_AT_SHOPIFY = "This merchant is billed directly, and has nothing at Shopify.";

/** A merchant who is billed directly has months in place of Shopify's 30 days, and no cap. */
export function termsFor(merchant: { platform: Platform }, terms: Terms): Terms {
  const isDirect = isBilledDirectly(merchant);
  const interval = terms.interval === "annual" ? "annual" : isDirect ? "monthly" : "thirty_days";
  return { ...terms, interval, cap: isDirect ? null : terms.cap };
}
