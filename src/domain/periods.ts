import { addDays, addMonths, DAY_MS, formatDay, later } from "./time";

/** Half-open: `start` belongs to it and `end` does not. */
export interface Period {
  start: Date;
  end: Date;
}

export interface Calendar {
  /** When Tallyhouse took over the merchant's billing. Earlier orders only hold places. */
  billingStartsAt: Date;
  /**
   * Where periods count from: first the end of the trial, then each moment that Shopify began a new cycle,
   * as it does for a merchant who comes back. A new anchor cuts the running period short.
   */
  anchors: readonly [Date, ...Date[]];
  cycle: "thirty_days" | "monthly";
}

/** Period 0 starts when the trial ends, and period -1 is the trial. */
export const TRIAL = -1;

// Always counted from the anchor, so that a 31st comes back after a short month.
function after({ cycle }: Calendar, anchor: Date, periods: number): Date {
  return cycle === "monthly" ? addMonths(anchor, periods) : addDays(anchor, 30 * periods);
}

function wholePeriods(calendar: Calendar, anchor: Date, time: Date): number {
  // No period is longer than 31 days, so this guess is never too high.
  let periods = Math.floor((time.getTime() - anchor.getTime()) / (31 * DAY_MS));
  while (after(calendar, anchor, periods + 1) <= time) periods++;
  return periods;
}

/** Each anchor, with the index of the period that it starts. */
function runs(calendar: Calendar): { anchor: Date; index: number }[] {
  let index = 0;
  return calendar.anchors.map((anchor, position) => {
    const previous = calendar.anchors[position - 1];
    if (previous) index += wholePeriods(calendar, previous, new Date(anchor.getTime() - 1)) + 1;
    return { anchor, index };
  });
}

function boundary(calendar: Calendar, index: number): Date {
  const run = runs(calendar).findLast((each) => each.index <= index);
  return run ? after(calendar, run.anchor, index - run.index) : calendar.billingStartsAt;
}

export function periodByIndex(calendar: Calendar, index: number): Period {
  return { start: boundary(calendar, index), end: boundary(calendar, index + 1) };
}

export function periodIndexAt(calendar: Calendar, time: Date): number {
  const run = runs(calendar).findLast(({ anchor }) => anchor <= time);
  return run ? run.index + wholePeriods(calendar, run.anchor, time) : TRIAL;
}

export function firstPeriodIndex(calendar: Calendar): number {
  return periodIndexAt(calendar, calendar.billingStartsAt);
}

/** The period that is running, or the first one if billing has yet to start. */
export function openPeriodIndex(calendar: Calendar, now: Date): number {
  return Math.max(periodIndexAt(calendar, now), firstPeriodIndex(calendar));
}

/**
 * The paid periods that a range bills in advance: those that begin during it or at its very end.
 * Without a trial nothing comes before the first period, so that one bills itself too.
 */
export function periodsBilledAhead(calendar: Calendar, range: Period): Period[] {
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

/** Names the first and the last day that the period touches. */
export function formatPeriod({ start, end }: Period): string {
  return `${formatDay(start)} – ${formatDay(new Date(end.getTime() - 1))}`;
}
