import { periodByIndex, periodIndexAt } from "@/domain/periods";
import { addDays, DAY_MS } from "@/domain/time";
import { addIntervals, type PaidSubscription } from "./proration";

/**
 * Two cycle boundaries closer than this count as the same, because Shopify's renewals slip by seconds or
 * hours.
 */
export const CYCLE_BOUNDARY_TOLERANCE_MS = DAY_MS;

/**
 * Returns the calendar anchors that make Tallyhouse's periods start when Shopify's cycles do. A period that
 * has ended is never moved.
 */
export function alignCycle(
  anchors: readonly Date[],
  { terms, periodEnd, trialEndsAt }: PaidSubscription,
  now: Date,
): Date[] {
  const [first, ...rest] = anchors.filter((anchor) => anchor <= now);
  const isOnTrial = now < trialEndsAt;
  if (!first) return [isOnTrial ? trialEndsAt : addIntervals(periodEnd, terms.interval, -1)];
  const past: [Date, ...Date[]] = [first, ...rest];
  if (isOnTrial) return [...past, trialEndsAt];
  // An annual plan has no 30-day cycle at Shopify, so the existing periods simply continue.
  if (terms.interval === "annual") return past;

  const calendar = { billingStartsAt: first, anchors: past, cycle: "thirty_days" } as const;
  const open = periodByIndex(calendar, periodIndexAt(calendar, now));
  if (
    [open.start, open.end, addDays(open.end, 30)].some(
      (turn) => Math.abs(turn.getTime() - periodEnd.getTime()) < CYCLE_BOUNDARY_TOLERANCE_MS,
    )
  )
    return past;
  const theirStart = addDays(periodEnd, -30);
  const anchor = theirStart > open.start ? theirStart : periodEnd;
  return anchor > open.start ? [...past, anchor] : past;
}
