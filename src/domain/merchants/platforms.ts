import type { Terms } from "@/domain/plans/terms";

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

/** Fits a plan's terms to a merchant. A merchant who is billed directly has months instead of 30 days, and no cap. */
export function termsFor(merchant: { platform: Platform }, terms: Terms): Terms {
  const interval = terms.interval === "annual" ? "annual" : cycleOf(merchant);
  return { ...terms, interval, cap: isBilledDirectly(merchant) ? null : terms.cap };
}

/** The length of a merchant's periods: Shopify's 30 days, or calendar months for a store elsewhere. */
export const cycleOf = (merchant: { platform: Platform }): "monthly" | "thirty_days" =>
  isBilledDirectly(merchant) ? "monthly" : "thirty_days";
