import { serializeOrder } from "@/domain/orders/order";
import type { Services } from "@/server/platform/context";
import { insertRows, type Tx } from "@/server/platform/db";
import type { CopyEffect } from "@/server/platform/generated/client";
import type { ReportedOrder } from "@/shopify/webhooks/orders";
import { hashCustomer } from "./hash-customer";
import { matchCopies } from "./match-copies";
import { storeRefunds } from "./reported-refunds";
import { loadCopies } from "./stored-copies";
import { lockOrders, writeMatches } from "./write-orders";

/** Takes in one order that Shopify reported. However often and in whatever sequence it comes, it is one order. */
export async function recordOrder(
  tx: Tx,
  { keys }: Services,
  merchantId: string,
  { order, updatedAt, refunds }: ReportedOrder,
  seenAt: Date,
): Promise<CopyEffect> {
  await lockOrders(tx, merchantId);
  await storeRefunds(tx, merchantId, refunds);
  const scope = { merchantId, importId: null, beforeRow: 0 };
  const copy = {
    ...order,
    ...hashCustomer(keys, merchantId, order),
    updatedAt,
    seenAt,
    statusAssumed: false,
  };
  const [match] = await matchCopies(tx, scope, [copy]);
  if (!match) throw new Error("A copy always has a match");
  const { orderKey, effect, difference, absorbs } = match;

  const isRepeat = (await loadCopies(tx, scope, [orderKey])).some(
    (known) =>
      known.importId === null &&
      known.updatedAt?.getTime() === updatedAt.getTime() &&
      serializeOrder(known) === serializeOrder(copy),
  );
  if (isRepeat) return "unchanged";
  await insertRows(tx, "OrderCopy", [{ ...copy, merchantId, orderKey, effect, difference }]);
  await writeMatches(tx, merchantId, [match]);
  if (effect === "added" && !absorbs) {
    await tx.$executeRaw`
      UPDATE "Merchant" SET "orderCount" = "orderCount" + 1, "lastOrderAt" = greatest("lastOrderAt", ${order.placedAt}) WHERE id = ${merchantId}::uuid`;
  }
  return effect;
}
