import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { transferSchema } from "@/domain/payments/forms";
import { addDays, isoDay, startOfDay } from "@/domain/time";
import type { Context } from "@/server/platform/context";
import { escapeLike, type Tx } from "@/server/platform/db";
import type { Payment } from "@/server/platform/generated/client";
import { applyEventToPayment, lockPaymentEvents } from "./record-provider-event";
import { lockPayment, parsePaymentAmount, paymentIdInput } from "./stored-payment";

export const recordTransferInput = transferSchema.extend({
  ...paymentIdInput.shape,
  key: idempotencyKeyField,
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
