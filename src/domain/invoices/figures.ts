// What the server and the screens both read off a stored invoice.

import { type Money, money } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { addDays } from "@/domain/time";

export function periodOf({ periodStart, periodEnd }: { periodStart: Date; periodEnd: Date }): Period {
  return { start: periodStart, end: periodEnd };
}

export function uncollected(invoice: {
  amount: bigint | null;
  collected: bigint;
  carried: bigint;
  currency: string;
}): Money {
  const { amount, collected, carried, currency } = invoice;
  return money((amount ?? 0n) - collected - carried, currency);
}

/** `dueAt` is the midnight after it, when the invoice becomes overdue. */
export const lastDayToPay = ({ dueAt }: { dueAt: Date | null }): Date => addDays(dueAt ?? new Date(0), -1);
