import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { reasonField, requiredText } from "@/domain/fields";
import { formatMoney, money } from "@/domain/money";
import { transfersOf } from "@/domain/payments/payment-state";
import { loadBilling } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import { applyBalanceToInvoices } from "./invoice-payments";
import { recalculatePayment } from "./recalculate-payment";
import {
  auditPayment,
  describePayment,
  lockPayment,
  paymentIdInput,
  settledOverpaymentTotal,
} from "./stored-payment";

export const reverseTransferInput = paymentIdInput.extend({
  transferId: requiredText(300),
  reason: reasonField,
});

/**
 * Reverses a transfer that was entered by mistake, or that the bank took back. Nothing else lowers the amount
 * that a payment has received.
 */
export async function reverseTransfer(
  ctx: Context,
  { id, transferId, reason }: z.infer<typeof reverseTransferInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const payment = await lockPayment(tx, id);
    const { invoice, currency, received } = payment;
    const transfer = transfersOf(payment.events).find((each) => each.id === transferId);
    if (!transfer) throw new Refusal("conflict", "This transfer has been reversed already.");
    const spent =
      settledOverpaymentTotal(payment) + (invoice?.status === "written_off" ? invoice.collected : 0n);
    if (received - transfer.amount < spent)
      throw new Refusal(
        "conflict",
        "This transfer cannot be reversed, because its money has been refunded, moved to the balance or counted in a write-off. Add the amount to the next invoice instead.",
      );
    await tx.paymentEvent.updateMany({
      where: { paymentId: id, transferId },
      data: { reversedAt: ctx.clock.now() },
    });
    await auditPayment(tx, ctx, payment, {
      kind: "payment.reversed",
      summary: `Reversed a transfer of ${formatMoney(money(transfer.amount, currency))} for ${describePayment(payment)}`,
      reason,
    });
    await recalculatePayment(tx, ctx, id);
    if (invoice) await applyBalanceToInvoices(tx, ctx, await loadBilling(tx, payment.merchantId));
  });
}
