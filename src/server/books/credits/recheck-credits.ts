import { lockMerchant } from "@/server/accounts/merchants";
import { settleFoundOperations } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import { refreshCreditHistory } from "./issue-credit-note";

/**
 * Updates a merchant's credits and refunds from what Shopify shows now, and settles any operation that turns
 * out to have happened. It sends no credit.
 */
export async function recheckCreditsAtShopify(ctx: Context, merchantId: string): Promise<void> {
  await refreshCreditHistory(ctx, merchantId);
  await ctx.db.$transaction((tx) =>
    lockMerchant(tx, merchantId).then(() => settleFoundOperations(tx, ctx, merchantId)),
  );
}
