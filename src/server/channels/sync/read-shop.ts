// The first half of a sync: asks Shopify about a shop. No lock is held and no transaction is open meanwhile.

import type { AppPricingContract } from "@/domain/app-pricing/contract";
import type { SyncedUsageRecords } from "@/server/books/charges";
import { adminFor } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import { readBilling, type ShopBilling } from "@/shopify/admin/queries";
import { ShopifyFault } from "@/shopify/errors";
import { loadLastSync } from "./last-sync";
import { readContractIfAny, withoutContractDuplicates } from "./read-pricing-contract";
import { readNewUsageRecords } from "./read-usage-records";

/** Everything that Shopify says about a shop's billing at one moment. */
export interface ShopReport {
  shop: ShopBilling;
  usage: SyncedUsageRecords[];
  /** The App Pricing contract. Null if Shopify says that there is none, and undefined if it was not asked. */
  contract: AppPricingContract | null | undefined;
}

/** Reads a shop from Shopify. Returns the fault instead of throwing it, because the sync stores that too. */
export async function readShop(ctx: Context, merchantId: string): Promise<ShopReport | ShopifyFault> {
  try {
    const admin = await adminFor(ctx, merchantId);
    const shop = await readBilling(admin);
    if (shop.clientId !== ctx.shopify.clientId)
      return new ShopifyFault("forbidden", "The token belongs to another app than SHOPIFY_CLIENT_ID.");
    const lastSync = await loadLastSync(ctx.db, merchantId);
    const contract = await readContractIfAny(ctx, lastSync, shop);
    shop.subscriptions = withoutContractDuplicates(lastSync, shop.subscriptions, contract);
    return { shop, contract, usage: await readNewUsageRecords(ctx, admin, lastSync, shop) };
  } catch (error) {
    if (error instanceof ShopifyFault) return error;
    throw error;
  }
}
