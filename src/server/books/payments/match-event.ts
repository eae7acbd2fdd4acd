import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { describeEvent } from "@/domain/payments/describe-event";
import { eventMatchSchema } from "@/domain/payments/forms";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import type { PaymentEvent } from "@/server/platform/generated/client";
import { applyEventToPayment, lockPaymentEvents, whyEventDoesNotFit } from "./record-provider-event";
import { lockPayment } from "./stored-payment";

export const matchPaymentEventInput = eventMatchSchema.extend({ id: z.uuid() });

interface CandidatePayment {
  reference: string;
  merchantName: string;
}

export interface UnmatchedEvent extends PaymentEvent {
  /** The open payments whose unpaid amount is exactly this event's amount. */
  fits: CandidatePayment[];
}

const MAX_CANDIDATE_PAYMENTS = 3;

/** Lists the oldest provider events that a person must match, each with the payments that it may be for. */
export async function listUnmatchedEvents({ db }: Services): Promise<UnmatchedEvent[]> {
  const events = await db.paymentEvent.findMany({
    where: { problem: { not: null } },
    orderBy: [{ recordedAt: "asc" }, { id: "asc" }],
    take: 100,
  });
  const fits = await db.$queryRaw<(CandidatePayment & { eventId: string })[]>`
    SELECT e.id AS "eventId", fit.* FROM "PaymentEvent" e, LATERAL (
      SELECT p.reference, m.name AS "merchantName" FROM "Payment" p JOIN "Merchant" m ON m.id = p."merchantId"
      WHERE p.status IN ('pending', 'awaiting_confirmation', 'underpaid')
        AND p.currency = e.currency AND p.expected - p.received = e.amount
      ORDER BY p."createdAt" LIMIT ${MAX_CANDIDATE_PAYMENTS}
    ) fit WHERE e.id = ANY(${events.map(({ id }) => id)}::uuid[])`;
  return events.map((event) => ({
    ...event,
    fits: fits.flatMap(({ eventId, ...fit }) => (eventId === event.id ? fit : [])),
  }));
}

/** Ties an unmatched event to the payment that a person chose. With no reference, the event is set aside. */
export async function matchPaymentEvent(
  ctx: Context,
  { id, reference, reason }: z.infer<typeof matchPaymentEventInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockPaymentEvents(tx);
    const event = orNotFound(await tx.paymentEvent.findUnique({ where: { id } }), "event");
    if (!event.problem)
      throw new Refusal("conflict", "Someone has already matched this event or set it aside.");
    if (!reference) {
      await tx.paymentEvent.update({ where: { id }, data: { problem: null } });
      return audit(tx, ctx, {
        kind: "payment.set_aside",
        summary: `Set aside the provider's ${describeEvent(event)}`,
        reason,
      });
    }
    const named = await tx.payment.findUnique({ where: { reference } });
    if (!named) throw new Refusal("invalid", "No payment has this reference.", "reference");
    const payment = await lockPayment(tx, named.id);
    const problem = await whyEventDoesNotFit(tx, payment, event);
    if (problem) throw new Refusal("invalid", problem, "reference");
    await tx.paymentEvent.update({ where: { id }, data: { problem: null, paymentId: payment.id } });
    await applyEventToPayment(tx, ctx, payment, event, reason);
  });
}
