import { addDays, DAY_MS } from "@/domain/time";

/** Returns the days left of a trial, rounded up because Shopify accepts only whole days. */
export function trialDaysLeft(trialEndsAt: Date, now: Date): number {
  return Math.max(0, Math.ceil((trialEndsAt.getTime() - now.getTime()) / DAY_MS));
}

/**
 * Returns the trial days to put in an offer. A shop has one trial: once that has begun, a new plan or a
 * reinstall gets only the days that are left.
 */
export function trialDaysToOffer(trialEndsAt: Date | null, planTrialDays: number, now: Date): number {
  return trialEndsAt ? trialDaysLeft(trialEndsAt, now) : planTrialDays;
}

/** Returns when a subscription's trial ends. Shopify counts trial days from the subscription's creation. */
export function trialEndOf({ createdAt, trialDays }: { createdAt: Date; trialDays: number }): Date {
  return addDays(createdAt, trialDays);
}

/**
 * Returns when the shop's trial ends. A new subscription is given the remaining trial days, rounded up. If
 * `trialDays` equals that number, the known end is kept, so that a change of plan cannot lengthen the trial.
 */
export function shopTrialEnd(known: Date | null, subscription: { createdAt: Date; trialDays: number }): Date {
  if (!known) return trialEndOf(subscription);
  return subscription.trialDays === trialDaysLeft(known, subscription.createdAt)
    ? known
    : trialEndOf(subscription);
}
