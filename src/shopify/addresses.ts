import { SHOP_DOMAIN } from "@/domain/merchant";

export function isShopDomain(domain: string): boolean {
  return SHOP_DOMAIN.test(domain);
}

export function shopOrigin(shop: string, sandboxUrl: string | undefined): string {
  return sandboxUrl ? `${sandboxUrl}/shops/${shop}` : `https://${shop}`;
}

/** The app's page in a shop's admin. */
export function appPageUrl(shop: string, clientId: string, sandboxUrl: string | undefined): string {
  return `${shopOrigin(shop, sandboxUrl)}/admin/apps/${encodeURIComponent(clientId)}`;
}
