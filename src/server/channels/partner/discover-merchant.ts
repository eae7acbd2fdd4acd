import { requiredText } from "@/domain/fields";
import { addDays } from "@/domain/time";
import { addDiscoveredInstall } from "@/server/accounts/connections";
import { lockMerchant, skipTrial, startTrial } from "@/server/accounts/merchants";
import { findOrAddMerchant } from "@/server/channels/installs";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { PartnerShop } from "@/shopify/partner/edges";
import { isShopDomain } from "@/shopify/urls";

/**
 * Returns the merchant's id for a shop that the Partner API names, and adds the merchant if the shop is new.
 * Null for a new shop whose domain is not a valid shop domain.
 */
export async function findOrDiscoverMerchant(
  ctx: Context,
  { domain, name, id: shopId }: PartnerShop,
  seenAt: Date,
): Promise<string | null> {
  const known = await ctx.db.merchant.findFirst({
    where: { OR: [{ domain }, { shopId }] },
    select: { id: true },
  });
  if (known || !isShopDomain(domain)) return known?.id ?? null;
  return ctx.db.$transaction(async (tx) => {
    const { id: merchantId } = await findOrAddMerchant(tx, ctx, {
      domain,
      name: requiredText(200).safeParse(name).data,
      shopId,
    });
    await lockMerchant(tx, merchantId);
    if (!(await addDiscoveredInstall(tx, merchantId, seenAt))) return merchantId;
    await audit(tx, ctx, { kind: "merchant.discovered", summary: "Found in the Partner API", merchantId });
    // A shop first seen within the last day gets a trial, since the app may be just about to register it.
    await (seenAt > addDays(ctx.clock.now(), -1) ? startTrial : skipTrial)(tx, ctx, merchantId);
    return merchantId;
  });
}
