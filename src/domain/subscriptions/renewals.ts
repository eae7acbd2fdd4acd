import type { Period } from "@/domain/periods";
import type { Terms } from "@/domain/plans/terms";
import { SAME_BOUNDARY_MS } from "./align-cycle";
import { addIntervals } from "./proration";

/** Shopify announces no renewal. These are the periods that began between two readings of a period's end. */
export function renewalsBetween(
  knownEnd: Date,
  reportedEnd: Date,
  interval: Terms["interval"],
  now: Date,
): Period[] {
  const periods: Period[] = [];
  for (let count = 0; ; count++) {
    const period = {
      start: addIntervals(knownEnd, interval, count),
      end: addIntervals(knownEnd, interval, count + 1),
    };
    if (period.start > now || period.end.getTime() > reportedEnd.getTime() + SAME_BOUNDARY_MS) return periods;
    periods.push(period);
  }
}
