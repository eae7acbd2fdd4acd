// Values derived from a stored invoice, used by both the server and the screens.

import { type Money, money } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { addDays } from "@/domain/time";

export function periodOf({ periodStart, periodEnd }: { periodStart: Date; periodEnd: Date }): Period {
  return { start: periodStart, end: periodEnd };
}

/** Returns the part of an invoice that has been neither collected nor carried to the balance. */
export function uncollectedAmount(invoice: {
  amount: bigint | null;
  collected: bigint;
  carried: bigint;
  currency: string;
}): Money {
  const { amount, collected, carried, currency } = invoice;
  return money((amount ?? 0n) - collected - carried, currency);
}

/**
 * Returns the last day on which an invoice can be paid on time. `dueAt` is the midnight that ends that day.
 */
export const lastDayToPay = ({ dueAt }: { dueAt: Date | null }): Date => addDays(dueAt ?? new Date(0), -1);
