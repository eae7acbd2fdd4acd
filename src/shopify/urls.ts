import { SHOP_DOMAIN } from "@/domain/merchants/merchant";

export function isShopDomain(domain: string): boolean {
  return SHOP_DOMAIN.test(domain);
}

export function shopOrigin(shop: string, sandboxUrl: string | undefined): string {
  return sandboxUrl ? `${sandboxUrl}/shops/${shop}` : `https://${shop}`;
}

/** Returns the URL of the app's page in a shop's admin. */
export function appPageUrl(shop: string, clientId: string, sandboxUrl: string | undefined): string {
  return `${shopOrigin(shop, sandboxUrl)}/admin/apps/${encodeURIComponent(clientId)}`;
}

export function partnerOrigin(organizationId: string, sandboxUrl: string | undefined): string {
  return `${sandboxUrl ? `${sandboxUrl}/partners` : "https://partners.shopify.com"}/${organizationId}`;
}

/** Returns the URL of a shop's page in the Partner Dashboard, which links to the shop's charges. */
export function partnerStoreUrl(
  organizationId: string,
  shopId: string | null,
  sandboxUrl: string | undefined,
): string {
  return `${partnerOrigin(organizationId, sandboxUrl)}/stores${shopId ? `/${encodeURIComponent(shopId)}` : ""}`;
}
