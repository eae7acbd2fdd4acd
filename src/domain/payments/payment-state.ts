import { groupBy, sumOf } from "@/domain/collections";
import { earliest } from "@/domain/time";

// A payment's state is derived from the set of its events, so reordered or repeated events cannot change it.

/** A payment's statuses, in the order in which they can occur. No event leads back to an earlier status. */
export const PAYMENT_STATUSES = [
  "pending",
  "awaiting_confirmation",
  "failed",
  "expired",
  "underpaid",
  "confirmed",
  "overpaid",
] as const;
export type PaymentStatus = (typeof PAYMENT_STATUSES)[number];

export const PAYMENT_EVENT_TYPES = ["pending", "received", "failed", "expired"] as const;

export interface RecordedPaymentEvent {
  type: (typeof PAYMENT_EVENT_TYPES)[number];
  transferId: string | null;
  amount: bigint | null;
  occurredAt: Date;
  reversedAt: Date | null;
}

export interface Transfer {
  id: string;
  amount: bigint;
  arrivedAt: Date;
}

/**
 * Returns the transfers that a payment's events report, leaving out reversed transfers. A transfer reported
 * more than once counts once, at the largest amount and the earliest time.
 */
export function transfersOf(facts: readonly RecordedPaymentEvent[]): Transfer[] {
  const received = facts.filter(({ type }) => type === "received");
  return [...groupBy(received, ({ transferId }) => transferId ?? "")]
    .filter(([, own]) => own.every(({ reversedAt }) => !reversedAt))
    .map(([id, own]) => ({
      id,
      amount: own.reduce((most, { amount }) => (amount && amount > most ? amount : most), 0n),
      arrivedAt: new Date(Math.min(...own.map(({ occurredAt }) => occurredAt.getTime()))),
    }));
}

export interface PaymentState {
  status: PaymentStatus;
  received: bigint;
  /** The part of `received` that arrived after the payment expired. */
  late: bigint;
  hasExpired: boolean;
}

/** Derives a payment's status and the amount received from its events. */
export function paymentState(
  { expected, expiresAt }: { expected: bigint; expiresAt: Date | null },
  facts: readonly RecordedPaymentEvent[],
  now: Date,
): PaymentState {
  const has = (wanted: RecordedPaymentEvent["type"]) => facts.some(({ type }) => type === wanted);
  const expiry = earliest([
    expiresAt,
    ...facts.map(({ type, occurredAt }) => (type === "expired" ? occurredAt : null)),
  ]);
  const total = (transfers: Transfer[]) => sumOf(transfers, ({ amount }) => amount);
  const transfers = transfersOf(facts);
  const received = total(transfers);
  const hasExpired = has("expired") || (expiresAt !== null && expiresAt <= now);
  const reached: Record<PaymentStatus, boolean> = {
    pending: true,
    awaiting_confirmation: has("pending"),
    failed: has("failed"),
    expired: hasExpired,
    underpaid: received > 0n,
    confirmed: received >= expected,
    overpaid: received > expected,
  };
  return {
    status: PAYMENT_STATUSES.findLast((status) => reached[status]) ?? "pending",
    received,
    late: total(transfers.filter(({ arrivedAt }) => expiry && arrivedAt >= expiry)),
    hasExpired,
  };
}
