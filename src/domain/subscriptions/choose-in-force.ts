import { type Agreement, agreementAt } from "@/domain/merchants/agreement";
import { DAY_MS, later, MINUTE_MS } from "@/domain/time";
import { isLive, isOpenOffer, type SubscriptionStatus } from "./lifecycle";
import type { Replacement } from "./offer";
import { addIntervals, isDeferred, type Priced } from "./proration";

export interface KnownSubscription extends Priced {
  id: string;
  status: SubscriptionStatus;
  createdAt: Date;
  replacement: Replacement;
  /** False for one that was made elsewhere. */
  isOurs: boolean;
  withdrawnAt: Date | null;
  /** The last that Shopify reported, which it forgets once a subscription is not active. */
  periodEnd: Date | null;
  endedAt: Date | null;
  prorated: boolean;
}

export interface Span extends Agreement {
  id: number;
  subscriptionId: string | null;
}

/** How a merchant's agreements must change to follow their subscriptions. */
export interface Choice<Subscription> {
  /** In force now, or about to be once a paid period ends. */
  chosen: Subscription | undefined;
  /** Set if `chosen` needs a new agreement. */
  startsAt?: Date;
  /** A new end for the agreement in force. Null takes its end away. */
  currentEndsAt?: Date | null;
  /** Agreements that were to begin later, and now never will. */
  dropped: Span[];
  /** Active beside the one in force, and to be cancelled. */
  extras: Subscription[];
}

/** Shopify may show the old subscription as cancelled a moment before it shows the new one as active. */
export const REPLACEMENT_GRACE_MS = 5 * MINUTE_MS;

const isExpected = ({ isOurs, withdrawnAt }: KnownSubscription): boolean => isOurs && !withdrawnAt;

/** Shopify defers only behind a subscription that is running. One that ended before the offer holds nothing back. */
function replacesAnother(next: KnownSubscription, all: readonly KnownSubscription[]): boolean {
  return all.some(
    (other) => other !== next && other.periodEnd && (!other.endedAt || other.endedAt >= next.createdAt),
  );
}

/** When the paid period ends, if `next` waits for that. */
function deferredUntil(
  old: KnownSubscription | undefined,
  next: KnownSubscription,
  all: readonly KnownSubscription[],
  now: Date,
): Date | undefined {
  if (!old?.periodEnd || old.periodEnd <= now || old.prorated) return undefined;
  if (old === next || next.createdAt < old.createdAt || !replacesAnother(next, all)) return undefined;
  return isDeferred(old, next, next.replacement) ? old.periodEnd : undefined;
}

function choose<S extends KnownSubscription>(
  all: readonly S[],
  holder: S | undefined,
  now: Date,
): S | undefined {
  const live = all.filter(isLive);
  const newest = live.at(-1);
  if (newest && !newest.withdrawnAt && deferredUntil(holder, newest, all, now)) return newest;
  return live.findLast(isExpected) ?? live.findLast(({ withdrawnAt }) => !withdrawnAt) ?? newest;
}

/** Shopify does not say when a merchant approved. Where the approval began a cycle, the cycle does. */
function approvedAt(
  { periodEnd, terms, createdAt, isOurs }: KnownSubscription,
  agreements: readonly Span[],
  now: Date,
): Date {
  const cycleStart = periodEnd && addIntervals(periodEnd, terms.interval, -1);
  if (!isOurs || !cycleStart || cycleStart < createdAt || cycleStart > now) return now;
  const previous = agreements.findLast(({ effectiveFrom }) => effectiveFrom <= now);
  const keptCycle =
    previous?.terms.interval === terms.interval && agreementAt(agreements, cycleStart) === previous;
  return keptCycle || (previous && cycleStart < previous.effectiveFrom) ? now : cycleStart;
}

/** Undefined while it may yet turn out to have been replaced. */
function endOf(ended: KnownSubscription, all: readonly KnownSubscription[], now: Date): Date | undefined {
  const endedAt = ended.endedAt ?? now;
  const mayBeReplaced =
    all.some((other) => isOpenOffer(other, now)) && now.getTime() - endedAt.getTime() < REPLACEMENT_GRACE_MS;
  if (mayBeReplaced) return undefined;
  const runsToYearEnd = ended.terms.interval === "annual" && !ended.prorated;
  return runsToYearEnd ? later(ended.periodEnd ?? endedAt, endedAt) : endedAt;
}

/** One subscription is in force: the one that we expect, else the newest. Both lists are oldest first. */
export function chooseInForce<S extends KnownSubscription>(
  subscriptions: readonly S[],
  agreements: readonly Span[],
  now: Date,
): Choice<S> {
  const current = agreementAt(agreements, now);
  const holder = subscriptions.find(({ id }) => id === current?.subscriptionId);
  const upcoming = agreements.filter(({ effectiveFrom }) => effectiveFrom > now);
  const chosen = choose(subscriptions, holder, now);

  if (!chosen) {
    const dropped = upcoming.filter(({ subscriptionId }) => subscriptionId);
    return {
      chosen,
      dropped,
      extras: [],
      currentEndsAt: holder && !current?.endsAt ? endOf(holder, subscriptions, now) : undefined,
    };
  }

  const scheduled = upcoming.find(({ subscriptionId }) => subscriptionId === chosen.id);
  const startsAt =
    chosen === holder || scheduled
      ? undefined
      : (deferredUntil(holder, chosen, subscriptions, now) ?? approvedAt(chosen, agreements, now));
  const takesOverAt = scheduled?.effectiveFrom ?? startsAt ?? null;
  // The old side of a deferred change is Shopify's to end, and it gets a day to do so.
  const isOldSide = (subscription: S) =>
    subscription === holder
      ? takesOverAt !== null && takesOverAt > now
      : agreements.some(
          ({ subscriptionId, endsAt }) =>
            subscriptionId === subscription.id &&
            endsAt &&
            now.getTime() - endsAt.getTime() < DAY_MS &&
            isDeferred(subscription, chosen, chosen.replacement),
        );
  return {
    chosen,
    startsAt,
    currentEndsAt: current && current.endsAt?.getTime() !== takesOverAt?.getTime() ? takesOverAt : undefined,
    dropped: upcoming.filter((agreement) => agreement !== scheduled),
    extras: subscriptions.filter(
      (subscription) => isLive(subscription) && subscription !== chosen && !isOldSide(subscription),
    ),
  };
}
