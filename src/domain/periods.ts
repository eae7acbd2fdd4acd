import { addDays, addMonths, DAY_MS, formatDay, later } from "./time";

/** A half-open range of time: `start` is included and `end` is not. */
export interface Period {
  start: Date;
  end: Date;
}

/** The dates from which a merchant's billing periods are calculated. */
export interface Calendar {
  /**
   * When Tallyhouse took over the merchant's billing. Earlier orders count in ranking but are not charged.
   */
  billingStartsAt: Date;
  /**
   * The moments that periods are counted from: the end of the trial, then each moment that Shopify restarted
   * the cycle, as it does for a returning merchant. A new anchor cuts the running period short.
   */
  anchors: readonly [Date, ...Date[]];
  cycle: "thirty_days" | "monthly";
}

/** The period index of the trial. Period 0 starts when the trial ends. */
export const TRIAL_PERIOD_INDEX = -1;

/** Adds periods to an anchor. Counting from the anchor keeps a cycle on the 31st after a short month. */
function addPeriods({ cycle }: Calendar, anchor: Date, periods: number): Date {
  return cycle === "monthly" ? addMonths(anchor, periods) : addDays(anchor, 30 * periods);
}

function wholePeriods(calendar: Calendar, anchor: Date, time: Date): number {
  // No period is longer than 31 days, so this guess is never too high.
  let periods = Math.floor((time.getTime() - anchor.getTime()) / (31 * DAY_MS));
  while (addPeriods(calendar, anchor, periods + 1) <= time) periods++;
  return periods;
}

/** Returns each anchor with the index of the period that it starts. */
function indexedAnchors(calendar: Calendar): { anchor: Date; index: number }[] {
  let index = 0;
  return calendar.anchors.map((anchor, position) => {
    const previous = calendar.anchors[position - 1];
    if (previous) index += wholePeriods(calendar, previous, new Date(anchor.getTime() - 1)) + 1;
    return { anchor, index };
  });
}

function boundary(calendar: Calendar, index: number): Date {
  const run = indexedAnchors(calendar).findLast((each) => each.index <= index);
  return run ? addPeriods(calendar, run.anchor, index - run.index) : calendar.billingStartsAt;
}

export function periodByIndex(calendar: Calendar, index: number): Period {
  return { start: boundary(calendar, index), end: boundary(calendar, index + 1) };
}

export function periodIndexAt(calendar: Calendar, time: Date): number {
  const run = indexedAnchors(calendar).findLast(({ anchor }) => anchor <= time);
  return run ? run.index + wholePeriods(calendar, run.anchor, time) : TRIAL_PERIOD_INDEX;
}

export function firstPeriodIndex(calendar: Calendar): number {
  return periodIndexAt(calendar, calendar.billingStartsAt);
}

/** Returns the index of the running period, or of the first period if billing has not started. */
export function openPeriodIndex(calendar: Calendar, now: Date): number {
  return Math.max(periodIndexAt(calendar, now), firstPeriodIndex(calendar));
}

/**
 * Returns the periods whose base fee is billed in advance by an invoice for `range`: the periods that begin
 * during the range or exactly at its end. Without a trial, no invoice precedes the first period, so the first
 * invoice also bills its own period.
 */
export function periodsBilledInAdvance(calendar: Calendar, range: Period): Period[] {
  const periods: Period[] = [];
  const last = periodIndexAt(calendar, range.end);
  const first = periodIndexAt(calendar, range.start) + Number(range.start > calendar.billingStartsAt);
  for (let index = Math.max(0, first); index <= last; index++) {
    periods.push(periodByIndex(calendar, index));
  }
  return periods.filter((period) => period.start >= later(range.start, calendar.billingStartsAt));
}

export function contains({ start, end }: Period, time: Date): boolean {
  return start <= time && time < end;
}

/** Formats a period as its first and last day, as in "1 Mar 2026 – 30 Mar 2026". */
export function formatPeriod({ start, end }: Period): string {
  return `${formatDay(start)} – ${formatDay(new Date(end.getTime() - 1))}`;
}
