import { formatMoney, money, parseMoney } from "@/domain/money";
import type { ProviderEvent } from "@/domain/payments/forms";
import type { Actor, Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { PaymentEvent } from "@/server/platform/generated/client";
import { toJson } from "@/server/platform/json";
import { sha256 } from "@/server/platform/keys";
import { lock } from "@/server/platform/locks";
import { recalculatePayment } from "./recalculate-payment";
import { auditPayment, describePayment, lockPayment, type PaymentWithEvents } from "./stored-payment";

// Records a provider's event, from a webhook or a poll. An event that fits no payment is kept for a person to
// match.

export const PAYMENT_PROVIDER: Actor = { source: "webhook", name: "Payment provider", staffId: null };

type PaymentEventFields = Pick<
  PaymentEvent,
  "reference" | "type" | "transferId" | "amount" | "currency" | "occurredAt"
>;

const contentsOf = ({
  reference,
  type,
  transferId,
  amount,
  currency,
  occurredAt,
}: PaymentEventFields): string => toJson([reference, type, transferId, amount, currency, occurredAt]);

/** Returns the reason that an event cannot count towards a payment, or null if it can. */
export async function whyEventDoesNotFit(
  tx: Tx,
  { id, currency, events }: PaymentWithEvents,
  { transferId, ...fields }: PaymentEventFields,
): Promise<string | null> {
  if (!transferId) return null;
  if (fields.currency !== currency)
    return `This transfer cannot pay this payment. It is in ${fields.currency}, but the payment is in ${currency}.`;
  if (
    events.some(
      ({ bankReference, reversedAt }) =>
        !reversedAt && bankReference?.toLowerCase() === transferId.toLowerCase(),
    )
  )
    return "Finance has recorded a transfer with this reference already.";
  const other = await tx.payment.findFirst({
    where: {
      id: { not: id },
      events: { some: { transferId }, none: { transferId, reversedAt: { not: null } } },
    },
  });
  return other && `This transfer counts for ${other.reference} already.`;
}

/**
 * Updates a payment after an event was tied to it, and writes any new money to the audit log. Call it under
 * the merchant's lock.
 */
export async function applyEventToPayment(
  tx: Tx,
  ctx: Context,
  payment: PaymentWithEvents,
  { transferId, amount }: PaymentEventFields,
  reason?: string,
): Promise<void> {
  const known = payment.events.filter((event) => event.transferId === transferId);
  if (amount && known.every((event) => (event.amount ?? 0n) < amount))
    await auditPayment(tx, ctx, payment, {
      kind: "payment.received",
      summary: `Received ${formatMoney(money(amount, payment.currency))} for ${describePayment(payment)}${known.length > 0 ? ", in place of the amount first reported" : ""}`,
      reason,
    });
  await recalculatePayment(tx, ctx, payment.id);
}

/**
 * Takes the single lock on all payment events, which keeps a transfer from counting for two payments. Events
 * are few, so one lock is enough. Take it before a merchant's lock.
 */
export const lockPaymentEvents = (tx: Tx): Promise<void> => lock(tx, "payment events");

export type EventOutcome = "recorded" | "duplicate" | "unmatched";

export function recordProviderEvent(services: Services, event: ProviderEvent): Promise<EventOutcome> {
  const ctx = { ...services, actor: PAYMENT_PROVIDER };
  const { reference, type, occurredAt } = event;
  const fields: PaymentEventFields = {
    reference,
    type,
    occurredAt,
    transferId: null,
    amount: null,
    currency: null,
    ...(event.type === "received" && {
      transferId: event.transferId,
      currency: event.currency,
      amount: parseMoney(event.amount, event.currency).minor,
    }),
  };
  return ctx.db.$transaction(async (tx) => {
    await lockPaymentEvents(tx);
    const [key, conflictKey] = [`provider ${event.id}`, `contrary ${sha256(event.id + contentsOf(fields))}`];
    const earlier = await tx.paymentEvent.findMany({ where: { key: { in: [key, conflictKey] } } });
    if (earlier.some((each) => contentsOf(each) === contentsOf(fields))) return "duplicate";

    const named = await tx.payment.findUnique({ where: { reference } });
    const payment = named && (await lockPayment(tx, named.id));
    const isConflicting = earlier.length > 0;
    const problem = isConflicting
      ? "An earlier event had the same id but different contents."
      : payment
        ? await whyEventDoesNotFit(tx, payment, fields)
        : "No payment has this event's reference.";
    await tx.paymentEvent.create({
      data: {
        ...fields,
        problem,
        key: isConflicting ? conflictKey : key,
        paymentId: problem ? null : payment?.id,
        recordedBy: PAYMENT_PROVIDER.name,
        recordedAt: ctx.clock.now(),
      },
    });
    if (problem || !payment) return "unmatched";
    await applyEventToPayment(tx, ctx, payment, fields);
    return "recorded";
  });
}
