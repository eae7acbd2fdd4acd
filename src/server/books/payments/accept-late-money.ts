import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { reasonField } from "@/domain/fields";
import type { Context } from "@/server/platform/context";
import { recalculatePayment } from "./recalculate-payment";
import {
  auditPayment,
  describePayment,
  lockPayment,
  type PaymentWithEvents,
  paymentIdInput,
  settledOverpaymentTotal,
} from "./stored-payment";

export const acceptLateMoneyInput = paymentIdInput.extend({ reason: reasonField });

/**
 * Lets money that arrived after the payment expired mark the order as paid. A person must decide this,
 * because the order may have been given up meanwhile.
 */
export async function acceptLateMoney(
  ctx: Context,
  { id, reason }: z.infer<typeof acceptLateMoneyInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const payment = await lockPayment(tx, id);
    if (payment.isAccepted) return;
    if (!canAcceptLateMoney(payment))
      throw new Refusal(
        "conflict",
        "This payment has no undecided late money that would pay the order in full.",
      );
    await tx.payment.update({ where: { id }, data: { isAccepted: true } });
    await auditPayment(tx, ctx, payment, {
      kind: "payment.accepted",
      summary: `Accepted the late payment ${describePayment(payment)}`,
      reason,
    });
    await recalculatePayment(tx, ctx, id);
  });
}

/** Whether a payment for an order holds late money that is all undecided and would pay the order in full. */
export function canAcceptLateMoney(payment: PaymentWithEvents): boolean {
  const { orderId, isLate, isAccepted, excess, expected, received } = payment;
  return (
    orderId !== null &&
    isLate &&
    !isAccepted &&
    excess >= expected &&
    excess === received - settledOverpaymentTotal(payment)
  );
}
