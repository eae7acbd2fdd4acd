// Shopify lists no charge for a base fee, so each is worked out from the subscription until its sale shows it.

import type { Money } from "@/domain/money";
import { formatPeriod, type Period } from "@/domain/periods";
import { CYCLE_BOUNDARY_TOLERANCE_MS } from "@/domain/subscriptions/align-cycle";
import { addIntervals, discountedBaseFee, estimateChange } from "@/domain/subscriptions/proration";
import { addDays, later } from "@/domain/time";
import { type Billing, paidPeriodOf, type StoredSubscription } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";

export interface BaseFee {
  period: Period;
  price: Money;
  isEstimate: boolean;
}

export async function saveBaseFee(
  tx: Tx,
  subscription: StoredSubscription,
  { period, price, isEstimate }: BaseFee,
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
  // While a shop could not be read, its sale may have come first.
  const fromSale = fees.find(({ periodStart }) => !periodStart);
  await (fromSale
    ? tx.charge.update({ where: { id: fromSale.id }, data: about })
    : tx.charge.create({
        data: {
          ...about,
          merchantId,
          subscriptionId,
          test,
          isEstimate,
          kind: "recurring",
          status: "active",
          amount: price.minor,
          currency: price.currency,
        },
      }));
}

/** What Shopify charges when a subscription takes over now: a period, the difference for the days left, or nothing. */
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
  // It has taken over a cycle whose price we never read, so only its sale can say what it cost.
  if (!keepsCycle && next.isOurs && start < addDays(next.createdAt, -1)) return;
  await saveBaseFee(tx, next, {
    period: { start: keepsCycle ? startsAt : start, end: paid.periodEnd },
    price: keepsCycle ? change.difference : discountedBaseFee(paid),
    isEstimate: keepsCycle || !next.isOurs,
  });
}

/** A subscription that took over a cycle unseen has no fee for those first days, until a sale too small for a period shows it. */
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
 * A contract that was replaced just after it renewed looks like one that was replaced at its end, until a sale of its
 * price shows the renewal. Its successor was then charged only the difference.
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
    await tx.charge.update({
      where: { id: successor.id },
      data: amount > 0n ? { amount } : { status: "cancelled", isEstimate: false },
    });
    return;
  }
}
