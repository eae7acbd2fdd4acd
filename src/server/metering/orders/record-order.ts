import { serializeOrder } from "@/domain/orders/order";
import { isReferredBy } from "@/domain/orders/referral-rule";
import { tallyNewOrder } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { CopyEffect } from "@/server/platform/generated/client";
import { insertRows } from "@/server/platform/insert-rows";
import type { ReportedOrder } from "@/shopify/webhooks/orders";
import { hashCustomer } from "./hash-customer";
import { matchCopies } from "./match-copies";
import { loadReferralRule } from "./referral-rule";
import { storeRefunds } from "./reported-refunds";
import { loadCopies } from "./stored-copies";
import { lockOrders, writeMatches } from "./write-orders";

/**
 * An order from Shopify or from the app. `updatedAt` is null if the app did not say when the order changed.
 */
export type IncomingOrder = Omit<ReportedOrder, "updatedAt" | "marks"> &
  Partial<Pick<ReportedOrder, "marks">> & { updatedAt: Date | null };

/**
 * Records a copy of an order from Shopify or the app, and returns its effect. Copies of the same order merge
 * into one order, however often and in whatever sequence they arrive.
 */
export async function recordOrder(
  tx: Tx,
  { keys }: Services,
  merchantId: string,
  { order, updatedAt, refunds, marks }: IncomingOrder,
  seenAt: Date,
): Promise<CopyEffect> {
  await lockOrders(tx, merchantId);
  await storeRefunds(tx, merchantId, refunds);
  const scope = { merchantId, importId: null, beforeRow: 0 };
  const copy = {
    ...order,
    ...hashCustomer(keys, merchantId, order),
    // An order that does not match the referral rule is not marked as unreferred, because the app may know of
    // a referral that left no mark on the order.
    ...(marks && isReferredBy(await loadReferralRule(tx, merchantId), marks) && { referred: true }),
    updatedAt,
    seenAt,
    statusAssumed: false,
  };
  const [match] = await matchCopies(tx, scope, [copy]);
  if (!match) throw new Error("A copy always has a match");
  const { orderKey, effect, difference, absorbs } = match;

  const isRepeat =
    (updatedAt !== null || effect !== "changed") &&
    (await loadCopies(tx, scope, [orderKey])).some(
      (known) =>
        known.importId === null &&
        known.updatedAt?.getTime() === updatedAt?.getTime() &&
        serializeOrder(known) === serializeOrder(copy),
    );
  if (isRepeat) return "unchanged";
  await insertRows(tx, "OrderCopy", [{ ...copy, merchantId, orderKey, effect, difference }]);
  await writeMatches(tx, merchantId, [match]);
  if (effect === "added" && !absorbs) await tallyNewOrder(tx, merchantId, order.placedAt);
  return effect;
}
