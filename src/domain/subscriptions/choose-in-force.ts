import { type Agreement, agreementAt } from "@/domain/merchants/agreement";
import { DAY_MS, later, MINUTE_MS } from "@/domain/time";
import { isLive, isOpenOffer, type SubscriptionStatus } from "./lifecycle";
import type { ReplacementBehavior } from "./offer";
import { addIntervals, isDeferred, type PricedTerms } from "./proration";

export interface KnownSubscription extends PricedTerms {
  id: string;
  status: SubscriptionStatus;
  createdAt: Date;
  replacement: ReplacementBehavior;
  /** False if the subscription was created outside Tallyhouse. */
  isOurs: boolean;
  withdrawnAt: Date | null;
  /**
   * The last period end that Shopify reported. Shopify stops reporting it once a subscription is not active.
   */
  periodEnd: Date | null;
  endedAt: Date | null;
  prorated: boolean;
}

/** A stored agreement, with its id and its subscription's id. */
export interface IdentifiedAgreement extends Agreement {
  id: number;
  subscriptionId: string | null;
}

/** How a merchant's agreements must change to follow their subscriptions. */
export interface AgreementChanges<Subscription> {
  /** The subscription that is in force, or that will be once the paid period ends. */
  chosen: Subscription | undefined;
  /** The start of a new agreement for `chosen`. Undefined if no new agreement is needed. */
  startsAt?: Date;
  /** A new end for the agreement in force. Null removes its end, and undefined leaves it unchanged. */
  currentEndsAt?: Date | null;
  /** Agreements that were to begin later, and now never will. */
  dropped: IdentifiedAgreement[];
  /** Other live subscriptions, which must be cancelled. */
  extras: Subscription[];
}

/**
 * How long to wait before ending the agreement of a cancelled subscription while an offer is open. Shopify
 * may show the old subscription as cancelled a moment before it shows the new one as active.
 */
export const REPLACEMENT_GRACE_MS = 5 * MINUTE_MS;

const isExpected = ({ isOurs, withdrawnAt }: KnownSubscription): boolean => isOurs && !withdrawnAt;

/**
 * Whether another subscription was still running when `next` was offered. Shopify defers a new subscription
 * only behind a running one.
 */
function replacesAnother(next: KnownSubscription, all: readonly KnownSubscription[]): boolean {
  return all.some(
    (other) => other !== next && other.periodEnd && (!other.endedAt || other.endedAt >= next.createdAt),
  );
}

/**
 * Returns the end of the old subscription's paid period if `next` is deferred until then, otherwise
 * undefined.
 */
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

/**
 * Estimates when the merchant approved a subscription, which Shopify does not report. If the approval began a
 * cycle, this is the cycle's start. Otherwise it is `now`.
 */
function approvedAt(
  { periodEnd, terms, createdAt, isOurs }: KnownSubscription,
  agreements: readonly IdentifiedAgreement[],
  now: Date,
): Date {
  const cycleStart = periodEnd && addIntervals(periodEnd, terms.interval, -1);
  if (!isOurs || !cycleStart || cycleStart < createdAt || cycleStart > now) return now;
  const previous = agreements.findLast(({ effectiveFrom }) => effectiveFrom <= now);
  const keptCycle =
    previous?.terms.interval === terms.interval && agreementAt(agreements, cycleStart) === previous;
  return keptCycle || (previous && cycleStart < previous.effectiveFrom) ? now : cycleStart;
}

/**
 * Returns when the agreement of an ended subscription should end. Undefined during the grace period in which
 * a replacement may still appear.
 */
function endOf(ended: KnownSubscription, all: readonly KnownSubscription[], now: Date): Date | undefined {
  const endedAt = ended.endedAt ?? now;
  const mayBeReplaced =
    all.some((other) => isOpenOffer(other, now)) && now.getTime() - endedAt.getTime() < REPLACEMENT_GRACE_MS;
  if (mayBeReplaced) return undefined;
  const runsToYearEnd = ended.terms.interval === "annual" && !ended.prorated;
  return runsToYearEnd ? later(ended.periodEnd ?? endedAt, endedAt) : endedAt;
}

/**
 * Chooses the one subscription in force, and works out how the agreements must change. A subscription that
 * Tallyhouse offered is preferred, otherwise the newest. Both lists must be oldest first.
 */
export function chooseSubscriptionInForce<S extends KnownSubscription>(
  subscriptions: readonly S[],
  agreements: readonly IdentifiedAgreement[],
  now: Date,
): AgreementChanges<S> {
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
  // Shopify itself ends the old subscription of a deferred change, and is given a day to do so.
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
