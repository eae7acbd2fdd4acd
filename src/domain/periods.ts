import { addDays, addMonths, DAY_MS, formatDay } from "./time";

/** Half-open: `start` belongs to it and `end` does not. */
export interface Period {
  start: Date;
  end: Date;
}

export interface Calendar {
  /** When Tallyhouse took over the merchant's billing. Earlier orders only hold places. */
  billingStartsAt: Date;
  /** The anchor of every period. Without a trial, it is the moment the plan began. */
  trialEndsAt: Date;
  cycle: "thirty_days" | "monthly";
}

/** Period 0 starts when the trial ends, and period -1 is the trial. */
export const TRIAL = -1;

// Always counted from the anchor, so that a 31st comes back after a short month.
function boundary({ trialEndsAt, cycle }: Calendar, index: number): Date {
  return cycle === "monthly" ? addMonths(trialEndsAt, index) : addDays(trialEndsAt, 30 * index);
}

export function periodByIndex(calendar: Calendar, index: number): Period {
  if (index === TRIAL) return { start: calendar.billingStartsAt, end: calendar.trialEndsAt };
  return { start: boundary(calendar, index), end: boundary(calendar, index + 1) };
}

export function periodIndexAt(calendar: Calendar, time: Date): number {
  if (time < calendar.trialEndsAt) return TRIAL;
  // No period is longer than 31 days, so this guess is never too high.
  let index = Math.floor((time.getTime() - calendar.trialEndsAt.getTime()) / (31 * DAY_MS));
  while (boundary(calendar, index + 1) <= time) index++;
  return index;
}

export function firstPeriodIndex(calendar: Calendar): number {
  return periodIndexAt(calendar, calendar.billingStartsAt);
}

/** The period that is running, or the first one if billing has yet to start. */
export function openPeriodIndex(calendar: Calendar, now: Date): number {
  return Math.max(periodIndexAt(calendar, now), firstPeriodIndex(calendar));
}

/** The paid periods that begin during a range or at its very end, which are the ones it bills in advance. */
export function periodsBilledAhead(calendar: Calendar, range: Period): Period[] {
  const periods: Period[] = [];
  const last = periodIndexAt(calendar, range.end);
  for (let index = periodIndexAt(calendar, range.start) + 1; index <= last; index++) {
    periods.push(periodByIndex(calendar, index));
  }
  return periods.filter((period) => period.start >= calendar.billingStartsAt);
}

export function contains({ start, end }: Period, time: Date): boolean {
  return start <= time && time < end;
}

/** Names the first and the last day that the period touches. */
export function formatPeriod({ start, end }: Period): string {
  return `${formatDay(start)} – ${formatDay(new Date(end.getTime() - 1))}`;
}
