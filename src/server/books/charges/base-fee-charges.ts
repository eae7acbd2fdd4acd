// Shopify lists no charge for a base fee, so Tallyhouse works out each one from the subscription. The fee's
// sale in the Partner API confirms it later.

import type { Money } from "@/domain/money";
import { formatPeriod, type Period } from "@/domain/periods";
import { CYCLE_BOUNDARY_TOLERANCE_MS } from "@/domain/subscriptions/align-cycle";
import { addIntervals, discountedBaseFee, estimateChange } from "@/domain/subscriptions/proration";
import { addDays, later } from "@/domain/time";
import { type Billing, paidPeriodOf, type StoredSubscription } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import { addCharge, updateCharge } from "./save-charge";

export interface BaseFeeCharge {
  period: Period;
  price: Money;
  isEstimate: boolean;
}

/** Stores the charge for one period's base fee, unless the fee is zero, is a test or is already stored. */
export async function saveBaseFee(
  tx: Tx,
  subscription: StoredSubscription,
  { period, price, isEstimate }: BaseFeeCharge,
): Promise<void> {
  const { id: subscriptionId, merchantId, name, isOurs, test } = subscription;
  if (price.minor <= 0n || test) return;
  const about = {
    name: `Base fee, ${name}, ${formatPeriod(period)}`,
    periodStart: period.start,
    periodEnd: period.end,
    createdAt: period.start,
    isOurs,
  };
  const fees = await tx.charge.findMany({
    where: { subscriptionId, kind: "recurring", createdAt: { gt: addDays(period.start, -1) } },
    orderBy: { createdAt: "asc" },
  });
  if (
    fees.some(
      ({ periodEnd }) =>
        periodEnd && Math.abs(periodEnd.getTime() - period.end.getTime()) < CYCLE_BOUNDARY_TOLERANCE_MS,
    )
  )
    return;
  // If the shop could not be synced for a while, the fee's sale may already have created a charge with no
  // period. That charge is completed instead of adding a second.
  const fromSale = fees.find(({ periodStart }) => !periodStart);
  await (fromSale
    ? updateCharge(tx, fromSale.id, about)
    : addCharge(tx, {
        ...about,
        merchantId,
        subscriptionId,
        test,
        isEstimate,
        kind: "recurring",
        status: "active",
        amount: price.minor,
        currency: price.currency,
      }));
}

/**
 * Stores the base fee that Shopify charges when the subscription `next` comes into force: a full period, the
 * prorated difference for the days left, or nothing.
 */
export async function saveFirstBaseFee(
  tx: Tx,
  { subscriptions }: Billing,
  next: StoredSubscription,
  startsAt: Date,
  now: Date,
): Promise<void> {
  const paid = paidPeriodOf(next, now);
  if (!paid || startsAt > now || now < paid.trialEndsAt) return;
  const start = addIntervals(paid.periodEnd, next.terms.interval, -1);
  const old = paidPeriodOf(
    subscriptions.findLast(({ id, approvedAt, test }) => approvedAt && !test && id !== next.id),
    startsAt,
  );
  const change = estimateChange(old, paid, "immediately", startsAt);
  const keepsCycle =
    change.kind === "prorated" &&
    Math.abs(change.renewsAt.getTime() - paid.periodEnd.getTime()) < CYCLE_BOUNDARY_TOLERANCE_MS;
  // The subscription has taken over a running cycle whose price was never synced, so only its sale can show
  // what was charged.
  if (!keepsCycle && next.isOurs && start < addDays(next.createdAt, -1)) return;
  await saveBaseFee(tx, next, {
    period: { start: keepsCycle ? startsAt : start, end: paid.periodEnd },
    price: keepsCycle ? change.difference : discountedBaseFee(paid),
    isEstimate: keepsCycle || !next.isOurs,
  });
}

/**
 * Adds the prorated first fee of a subscription that took over a cycle which was never synced.
 * `saveFirstBaseFee` stores no charge for those days, so a sale that is smaller than the first full fee is
 * taken to be for them.
 */
export async function inferFirstFeeFromSale(
  tx: Tx,
  { merchant }: Billing,
  subscription: StoredSubscription,
  price: Money,
): Promise<void> {
  const agreement = merchant.agreements.find(({ subscriptionId }) => subscriptionId === subscription.id);
  const first = await tx.charge.findFirst({
    where: { subscriptionId: subscription.id, kind: "recurring" },
    orderBy: { createdAt: "asc" },
  });
  if (!subscription.isOurs || !agreement || !first?.periodStart || price.minor >= first.amount) return;
  const period = {
    start: later(agreement.effectiveFrom, agreement.trialEndsAt ?? agreement.effectiveFrom),
    end: first.periodStart,
  };
  if (period.end.getTime() - period.start.getTime() >= CYCLE_BOUNDARY_TOLERANCE_MS)
    await saveBaseFee(tx, subscription, { period, price, isEstimate: false });
}

/**
 * Adds a missed renewal fee when a sale shows it. An App Pricing contract that was replaced just after it
 * renewed looks like one that was replaced at the end of its cycle, until a sale at its price arrives. The
 * next contract was then charged only the difference, so its estimated fee is lowered.
 */
export async function inferRenewalFromSale(
  tx: Tx,
  contracts: readonly StoredSubscription[],
  sold: Money,
): Promise<void> {
  const unpaid = await tx.charge.findMany({
    where: {
      subscriptionId: { in: contracts.map(({ id }) => id) },
      kind: "recurring",
      status: "active",
      saleId: null,
    },
  });
  if (unpaid.some(({ amount }) => amount === sold.minor)) return;
  for (const old of contracts) {
    const { contract, periodEnd: start, endedAt } = old;
    if (!contract || !start || !endedAt || endedAt < start || discountedBaseFee(old).minor !== sold.minor)
      continue;
    const successor = unpaid.find(
      ({ isEstimate, periodStart }) =>
        isEstimate &&
        periodStart &&
        Math.abs(periodStart.getTime() - start.getTime()) < CYCLE_BOUNDARY_TOLERANCE_MS,
    );
    if (!successor?.periodEnd) continue;
    await saveBaseFee(tx, old, {
      period: { start, end: successor.periodEnd },
      price: sold,
      isEstimate: false,
    });
    const amount = successor.amount - sold.minor;
    await updateCharge(
      tx,
      successor.id,
      amount > 0n ? { amount } : { status: "cancelled", isEstimate: false },
    );
    return;
  }
}
