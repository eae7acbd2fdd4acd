import type { AppPricingContract } from "@/domain/app-pricing/contract";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { usesAppPricing } from "@/server/channels/pricing-contracts";
import { partnerFor } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import type { ShopBilling } from "@/shopify/admin/queries";
import type { ShopifySubscription } from "@/shopify/admin/shapes";
import { ShopifyFault } from "@/shopify/errors";
import { readAppPricingContract } from "@/shopify/partner/contract";
import type { LastSync } from "./last-sync";

/**
 * Reads a shop's App Pricing contract. Returns undefined if the shop cannot be on App Pricing, so Shopify was
 * not asked. Returns null if Shopify reports no contract, which by itself ends no subscription.
 */
export async function readContractIfAny(
  ctx: Context,
  { billingMode, subscriptions }: LastSync,
  { shop, subscriptions: inAdmin }: ShopBilling,
): Promise<AppPricingContract | null | undefined> {
  if (billingMode === "billing_api") {
    const isOnBillingApi = inAdmin.some(
      (fromShopify) =>
        (fromShopify.currentPeriodEnd || fromShopify.status === "frozen") &&
        subscriptions.some(({ shopifyId }) => shopifyId === fromShopify.id),
    );
    if (isOnBillingApi || !(await usesAppPricing(ctx.db))) return undefined;
  }
  // A fault of the Partner API says nothing about the shop or its token, so it always counts as
  // "unavailable".
  return Promise.resolve()
    .then(() => readAppPricingContract(partnerFor(ctx), shop.id))
    .catch((error: unknown) =>
      Promise.reject(
        error instanceof ShopifyFault
          ? new ShopifyFault("unavailable", `App Pricing could not be read. ${error.message}`)
          : error,
      ),
    );
}

/**
 * Keeps an App Pricing contract from being counted twice. The Admin API may go on listing a migrated
 * subscription, which is returned as cancelled, or list the contract as a new subscription, which is dropped.
 */
export function withoutContractDuplicates(
  { subscriptions }: LastSync,
  reported: readonly ShopifySubscription[],
  contract: AppPricingContract | null | undefined,
): ShopifySubscription[] {
  const contracts = [contract, ...subscriptions.map((each) => each.contract)].filter(Boolean);
  return reported.flatMap((fromShopify) => {
    if (contracts.some((each) => each?.legacyId === fromShopify.id))
      return { ...fromShopify, status: "cancelled" };
    const isKnown = subscriptions.some(({ shopifyId }) => shopifyId === fromShopify.id);
    return contract && isLive(fromShopify) && !isKnown ? [] : fromShopify;
  });
}
