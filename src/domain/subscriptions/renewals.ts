import type { Period } from "@/domain/periods";
import type { Terms } from "@/domain/plans/terms";
import { CYCLE_BOUNDARY_TOLERANCE_MS } from "./align-cycle";
import { addIntervals } from "./proration";

/**
 * Returns the periods that began between two readings of a subscription's period end. Shopify announces no
 * renewals, so they are inferred this way.
 */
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
    if (period.start > now || period.end.getTime() > reportedEnd.getTime() + CYCLE_BOUNDARY_TOLERANCE_MS)
      return periods;
    periods.push(period);
  }
}
