import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField, reasonField, requiredText } from "@/domain/fields";
import { formatMoney, money } from "@/domain/money";
import { transferSchema } from "@/domain/payments/forms";
import { transfersOf } from "@/domain/payments/payment-state";
import { addDays, isoDay, startOfDay } from "@/domain/time";
import { loadBilling } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import { escapeLike, type Tx } from "@/server/platform/db";
import type { Payment } from "@/server/platform/generated/client";
import { applyBalanceToInvoices } from "./invoice-payments";
import { recalculatePayment } from "./recalculate-payment";
import { applyEventToPayment, lockPaymentEvents } from "./record-provider-event";
import {
  auditPayment,
  describePayment,
  lockPayment,
  parsePaymentAmount,
  paymentIdInput,
  settledOverpaymentTotal,
} from "./stored-payment";

export const recordTransferInput = transferSchema.extend({
  ...paymentIdInput.shape,
  key: idempotencyKeyField,
});
export const reverseTransferInput = paymentIdInput.extend({
  transferId: requiredText(300),
  reason: reasonField,
});

async function refuseKnownReference(tx: Tx, { id }: Payment, bankReference: string): Promise<void> {
  const same = { equals: escapeLike(bankReference), mode: "insensitive" } as const;
  const earlier = await tx.paymentEvent.findFirst({
    where: { reversedAt: null, OR: [{ bankReference: same }, { paymentId: id, transferId: same }] },
  });
  if (!earlier) return;
  const where =
    earlier.paymentId === id
      ? ""
      : `, for ${earlier.reference}. If one transfer pays both, add a word to the reference`;
  throw new Refusal(
    "conflict",
    `A transfer with this reference is recorded already${where}.`,
    "bankReference",
  );
}

/** Records a bank transfer that finance has entered for a payment. Repeating the key records it once. */
export async function recordTransfer(
  ctx: Context,
  { id, key: formKey, amount: typed, receivedOn, bankReference }: z.infer<typeof recordTransferInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const now = ctx.clock.now();
    await lockPaymentEvents(tx);
    const payment = await lockPayment(tx, id);
    const { reference, currency, events } = payment;
    const amount = parsePaymentAmount(payment, typed).minor;
    const key = `finance ${id} ${formKey}`;
    const earlier = events.find((event) => event.key === key);
    if (earlier?.amount === amount && earlier.bankReference === bankReference) return;
    if (earlier)
      throw new Refusal(
        "conflict",
        "This form has recorded a transfer already. Close it, and look at the payment.",
      );
    // One day ahead is allowed, because a bank east of Greenwich may already be on tomorrow's date.
    if (startOfDay(receivedOn) > addDays(now, 1))
      throw new Refusal("invalid", "This date is in the future. Choose a day that has begun.", "receivedOn");
    await refuseKnownReference(tx, payment, bankReference);

    // A bank statement gives only the day. A transfer that is dated today or later is taken to have arrived
    // now.
    const occurredAt = receivedOn < isoDay(now) ? startOfDay(receivedOn) : now;
    const event = await tx.paymentEvent.create({
      data: {
        key,
        reference,
        currency,
        amount,
        bankReference,
        occurredAt,
        paymentId: id,
        type: "received",
        transferId: key,
        recordedBy: ctx.actor.name,
        recordedAt: now,
      },
    });
    await applyEventToPayment(tx, ctx, payment, event);
  });
}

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
