import { lockMerchant } from "@/server/accounts/merchants";
import { findAtShopify } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import { refreshDealings } from "./issue-note";

/** Looks at Shopify now. It sends nothing. */
export async function checkCredits(ctx: Context, merchantId: string): Promise<void> {
  await refreshDealings(ctx, merchantId);
  await ctx.db.$transaction((tx) =>
    lockMerchant(tx, merchantId).then(() => findAtShopify(tx, ctx, merchantId)),
  );
}
