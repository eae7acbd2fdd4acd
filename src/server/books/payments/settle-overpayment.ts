import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { formatMoney, money } from "@/domain/money";
import { overpaymentSchema } from "@/domain/payments/forms";
import { loadBilling, redraftSoon } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import { applyBalanceToInvoices } from "./invoice-payments";
import { recalculatePayment } from "./recalculate-payment";
import {
  auditPayment,
  describePayment,
  lockPayment,
  parsePaymentAmount,
  paymentIdInput,
} from "./stored-payment";

// What finance can do with an overpayment, or with money that arrived late.

export const settleOverpaymentInput = overpaymentSchema.extend({ ...paymentIdInput.shape, key: z.uuid() });

/**
 * Records that money left over on a payment was refunded, or moves it to the merchant's balance. Repeating
 * the key records it once.
 */
export async function settleOverpayment(
  ctx: Context,
  { id, key, outcome, amount: typed, reason }: z.infer<typeof settleOverpaymentInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const payment = await lockPayment(tx, id);
    const { merchantId, invoice, excess, currency } = payment;
    const amount = parsePaymentAmount(payment, typed);
    const earlier = await tx.overpayment.findUnique({ where: { id: key } });
    if (earlier?.paymentId === id && earlier.amount === amount.minor && earlier.outcome === outcome) return;
    if (earlier)
      throw new Refusal("conflict", "This form has been sent already. Close it, and look at the payment.");
    if (!invoice && outcome === "balance")
      throw new Refusal("invalid", "This is a shopper's money, so it can only be refunded.", "outcome");
    if (amount.minor > excess)
      throw new Refusal("invalid", `Only ${formatMoney(money(excess, currency))} is left over.`, "amount");

    await tx.overpayment.create({
      data: {
        id: key,
        paymentId: id,
        outcome,
        amount: amount.minor,
        recordedBy: ctx.actor.name,
        recordedAt: ctx.clock.now(),
      },
    });
    const what = `${formatMoney(amount)} of ${describePayment(payment)}`;
    await auditPayment(
      tx,
      ctx,
      payment,
      outcome === "balance"
        ? { kind: "payment.to_balance", summary: `Moved ${what} to the merchant's balance`, reason }
        : { kind: "payment.refunded", summary: `Recorded the refund of ${what}`, reason },
    );
    await recalculatePayment(tx, ctx, id);
    if (outcome === "refund") return;
    await applyBalanceToInvoices(tx, ctx, await loadBilling(tx, merchantId));
    await redraftSoon(tx, merchantId);
  });
}
