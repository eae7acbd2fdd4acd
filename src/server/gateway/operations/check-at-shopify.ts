import { lockMerchant } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Operation } from "@/server/platform/generated/client";
import { ignoreShopifyFault, type ShopifyFault } from "@/shopify/errors";
import { operationKindOf } from "./kind-registry";
import { settleFoundOperations } from "./settle-found-operations";

/**
 * Reads from Shopify whatever could show that an operation happened, and settles the operations that it
 * finds. Returns the fault if a sync of the shop failed. A fault in the kind's own `look` hook is ignored.
 */
export async function checkOperationAtShopify(
  ctx: Context,
  operation: Operation,
): Promise<ShopifyFault | null> {
  const { merchantId } = operation;
  const { look } = operationKindOf(ctx, operation);
  if (!look) return ctx.ports.operations.syncShop(ctx, merchantId);
  await ignoreShopifyFault(look(ctx, merchantId, operation.subjectId ?? ""));
  await ctx.db.$transaction((tx) =>
    lockMerchant(tx, merchantId).then(() => settleFoundOperations(tx, ctx, merchantId)),
  );
  return null;
}
