import { formatMoney, money } from "@/domain/money";
import { paymentState } from "@/domain/payments/payment-state";
import { asStoredInvoice } from "@/server/books/documents";
import { paymentDocument, post } from "@/server/books/ledger";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { applyPaymentToInvoice } from "./apply-to-invoice";
import { applyPaymentToOrder } from "./apply-to-order";
import { auditPayment, describePayment, loadPayment, settledOverpaymentTotal } from "./stored-payment";

/**
 * Recalculates a payment from its events, and updates its invoice or its order to match. Call it under the
 * merchant's lock, after anything that the payment depends on has changed.
 */
export async function recalculatePayment(tx: Tx, ctx: Context, id: string): Promise<void> {
  const now = ctx.clock.now();
  const payment = await loadPayment(tx, { id });
  const { invoice, events, currency } = payment;
  if (invoice) await post(tx, [paymentDocument(payment)]);
  const expected = invoice ? (invoice.amount ?? 0n) - invoice.carried : payment.expected;
  const expiresAt = invoice ? invoice.endedAt : payment.expiresAt;
  const state = paymentState({ expected, expiresAt }, events, now);
  const { status, received } = state;
  const kept = received - settledOverpaymentTotal(payment);
  const applied = invoice
    ? await applyPaymentToInvoice(tx, ctx, asStoredInvoice(invoice), kept, expected)
    : await applyPaymentToOrder(tx, ctx, payment, state, kept);

  await tx.payment.update({
    where: { id },
    data: {
      status,
      expected,
      expiresAt,
      received,
      excess: kept - applied,
      isLate: state.late > 0n,
      dueAt: expiresAt && expiresAt > now ? expiresAt : null,
    },
  });
  if (status !== payment.status)
    await auditPayment(tx, ctx, payment, {
      kind: `payment.${status}`,
      summary: `The payment of ${describePayment(payment)} is ${status.replace("_", " ")}: ${formatMoney(money(received, currency))} of ${formatMoney(money(expected, currency))}`,
      succeeded: status !== "failed",
    });
}
