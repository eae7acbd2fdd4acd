import { coveredAmount, formatMoney, money, toDecimal } from "@/domain/money";
import type { PaymentState } from "@/domain/payments/payment-state";
import { type OperationDraft, sendInBackground } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Payment } from "@/server/platform/generated/client";
import { markOrderPaid, noteOnOrder } from "./operations";

/**
 * Queues a write to the payment's order at Shopify. `news` becomes part of the operation's idempotency key.
 */
async function queueOrderUpdate<Input>(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: Payment,
  news: string,
  draft: OperationDraft<Input>,
): Promise<void> {
  await sendInBackground(tx, ctx, { merchantId, key: `payment ${id} ${news}` }, { ...draft, subjectId: id });
}

/**
 * Returns whether this payment has begun to mark its order as paid, or may still do so ("open"). It is
 * "impossible" if staff dismissed the operation, or if another payment is marking the order.
 */
async function paidMarkingStateOf(
  tx: Tx,
  { id, merchantId, orderId }: Payment,
): Promise<"begun" | "impossible" | "open"> {
  const ofOrder = await tx.payment.findMany({ where: { merchantId, orderId }, select: { id: true } });
  const markings = await tx.operation.findMany({
    where: { merchantId, kind: markOrderPaid.name, subjectId: { in: ofOrder.map((each) => each.id) } },
  });
  const own = markings.find(({ subjectId }) => subjectId === id);
  if (own) return own.status === "dismissed" ? "impossible" : "begun";
  return markings.some(({ status }) => status !== "dismissed") ? "impossible" : "open";
}

/**
 * Marks the order as paid at Shopify, or adds a note that its payment is underpaid or expired. Returns the
 * amount that the order takes. Any other money, including late money, waits for finance to decide.
 */
export async function applyPaymentToOrder(
  tx: Tx,
  ctx: Context,
  payment: Payment,
  { received, late, hasExpired }: PaymentState,
  kept: bigint,
): Promise<bigint> {
  const { expected, currency, reference, orderName, isAccepted } = payment;
  const orderId = payment.orderId ?? "";
  const shown = (minor: bigint) => formatMoney(money(minor, currency));
  const marking = await paidMarkingStateOf(tx, payment);
  if (marking === "impossible") return 0n;
  // An expiry may be reported after the order was marked as paid. That cannot be undone, so late money then
  // counts.
  const isMarked = marking === "begun";
  if (coveredAmount(isAccepted || isMarked ? received : received - late, kept) >= expected) {
    const input = { orderId, amount: toDecimal(money(expected, currency)), currency };
    await queueOrderUpdate(tx, ctx, payment, "paid", {
      kind: markOrderPaid,
      input,
      summary: `Marking order ${orderName} as paid`,
    });
    return expected;
  }
  if (received === 0n && !hasExpired) return 0n;
  const got = `${shown(received)} of ${shown(expected)} received`;
  const note = `Payment ${reference} ${hasExpired ? "has expired" : "is underpaid"}: ${got}${late > 0n ? `, ${shown(late)} of it late` : ""}.`;
  await queueOrderUpdate(tx, ctx, payment, `${hasExpired ? "expired" : "underpaid"} ${received}`, {
    kind: noteOnOrder,
    input: { orderId, note },
    summary: `Note on order ${orderName}`,
  });
  return hasExpired ? 0n : kept;
}
