import { lockMerchant } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Operation } from "@/server/platform/generated/client";
import { ignoreShopifyFault, type ShopifyFault } from "@/shopify/errors";
import { kindOf } from "./kind-registry";
import { settleFoundOperations } from "./settle-found-operations";

/** Reads all that could show an operation to have happened. Returns what went wrong with the shop's own API, if anything. */
export async function lookAtShopify(ctx: Context, operation: Operation): Promise<ShopifyFault | null> {
  const { merchantId } = operation;
  const { look } = kindOf(ctx, operation);
  if (!look) return ctx.ports.operations.syncShop(ctx, merchantId);
  await ignoreShopifyFault(look(ctx, merchantId, operation.subjectId ?? ""));
  await ctx.db.$transaction((tx) =>
    lockMerchant(tx, merchantId).then(() => settleFoundOperations(tx, ctx, merchantId)),
  );
  return null;
}
