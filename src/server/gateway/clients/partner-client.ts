import type { Services } from "@/server/platform/context";
import { requireSandboxInDemo } from "@/server/platform/sandbox-url";
import { ShopifyFault } from "@/shopify/errors";
import { createPartner, type Partner } from "@/shopify/partner/client";
import { partnerStoreUrl } from "@/shopify/urls";
import { withRateLimit } from "./partner-rate-limit";

export const PARTNER_API_NOT_SET_UP =
  "The Partner API is not set up. Set SHOPIFY_PARTNER_ID, SHOPIFY_PARTNER_TOKEN and SHOPIFY_APP_ID.";

/**
 * Returns a client for the Partner API, limited to four calls a second across all processes. A call may wait
 * for a slot, so never make one inside a transaction.
 */
export function partnerFor(services: Services): Partner {
  const { partner, timeoutMs } = services.shopify;
  if (!partner) throw new ShopifyFault("no_token", PARTNER_API_NOT_SET_UP);
  const sandboxUrl = requireSandboxInDemo(services);
  return createPartner({
    ...partner,
    sandboxUrl,
    timeoutMs,
    inTurn: (call) => withRateLimit(services, partner.windowMs, call),
  });
}

/** Returns the URL of a shop's page in the Partner Dashboard. */
export function partnerDashboardUrlOf({ shopify, config }: Services, shopId: string | null): string {
  return partnerStoreUrl(shopify.partner?.organizationId ?? "", shopId, config.sandboxUrl);
}
