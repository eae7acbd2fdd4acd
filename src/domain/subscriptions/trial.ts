import { addDays, DAY_MS } from "@/domain/time";

/** A started day counts as whole, since Shopify takes whole days. */
export function trialDaysLeft(trialEndsAt: Date, now: Date): number {
  return Math.max(0, Math.ceil((trialEndsAt.getTime() - now.getTime()) / DAY_MS));
}

/** A shop has one trial. Once it has begun, any plan and any reinstall get only what is left. */
export function trialDaysToOffer(trialEndsAt: Date | null, planTrialDays: number, now: Date): number {
  return trialEndsAt ? trialDaysLeft(trialEndsAt, now) : planTrialDays;
}

/** Shopify counts trial days from the subscription's creation. */
export function trialEndOf({ createdAt, trialDays }: { createdAt: Date; trialDays: number }): Date {
  return addDays(createdAt, trialDays);
}

/**
 * The shop's trial, given the subscription in force. It grows only if the subscription has more days than were
 * left, so that rounding up at each change of plan cannot stretch it.
 */
export function shopTrialEnd(known: Date | null, subscription: { createdAt: Date; trialDays: number }): Date {
  if (!known) return trialEndOf(subscription);
  return subscription.trialDays === trialDaysLeft(known, subscription.createdAt)
    ? known
    : trialEndOf(subscription);
}
