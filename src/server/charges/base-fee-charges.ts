// Shopify lists no charge for a base fee, so each is worked out from the subscription until its sale shows it.

import type { Proration } from "@/domain/credits/claim";
import type { Money } from "@/domain/money";
import { money } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { formatPeriod } from "@/domain/periods";
import { SAME_BOUNDARY_MS } from "@/domain/subscriptions/align-cycle";
import { addIntervals, estimateChange, priceOf, unusedCredit } from "@/domain/subscriptions/proration";
import { addDays, later } from "@/domain/time";
import type { StoredInvoice } from "@/server/invoices/stored-invoice";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import type { Billing, StoredSubscription } from "@/server/subscriptions/load-billing";
import { paidOf } from "@/server/subscriptions/load-billing";

export interface BaseFee {
  period: Period;
  price: Money;
  isEstimate: boolean;
}

export async function noteBaseFee(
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
      ({ periodEnd }) => periodEnd && Math.abs(periodEnd.getTime() - period.end.getTime()) < SAME_BOUNDARY_MS,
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
export async function noteFirstBaseFee(
  tx: Tx,
  { subscriptions }: Billing,
  next: StoredSubscription,
  startsAt: Date,
  now: Date,
): Promise<void> {
  const paid = paidOf(next, now);
  if (!paid || startsAt > now || now < paid.trialEndsAt) return;
  const start = addIntervals(paid.periodEnd, next.terms.interval, -1);
  const old = paidOf(
    subscriptions.findLast(({ id, approvedAt, test }) => approvedAt && !test && id !== next.id),
    startsAt,
  );
  const change = estimateChange(old, paid, "immediately", startsAt);
  const keepsCycle =
    change.kind === "prorated" &&
    Math.abs(change.renewsAt.getTime() - paid.periodEnd.getTime()) < SAME_BOUNDARY_MS;
  // It has taken over a cycle whose price we never read, so only its sale can say what it cost.
  if (!keepsCycle && next.isOurs && start < addDays(next.createdAt, -1)) return;
  await noteBaseFee(tx, next, {
    period: { start: keepsCycle ? startsAt : start, end: paid.periodEnd },
    price: keepsCycle ? change.difference : priceOf(paid),
    isEstimate: keepsCycle || !next.isOurs,
  });
}

/** A subscription that took over a cycle unseen has no fee for those first days, until a sale too small for a period shows it. */
export async function noteUnseenFirstFee(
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
  if (period.end.getTime() - period.start.getTime() >= SAME_BOUNDARY_MS)
    await noteBaseFee(tx, subscription, { period, price, isEstimate: false });
}

/**
 * A contract that was replaced just after it renewed looks like one that was replaced at its end, until a sale of its
 * price shows the renewal. Its successor was then charged only the difference.
 */
export async function noteUnseenRenewal(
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
    if (!contract || !start || !endedAt || endedAt < start || priceOf(old).minor !== sold.minor) continue;
    const successor = unpaid.find(
      ({ isEstimate, periodStart }) =>
        isEstimate && periodStart && Math.abs(periodStart.getTime() - start.getTime()) < SAME_BOUNDARY_MS,
    );
    if (!successor?.periodEnd) continue;
    await noteBaseFee(tx, old, {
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

/** The part of a base fee's period that Shopify settled itself, at a change of plan or a prorated cancellation. */
export function prorationOf(
  { merchant, subscriptions }: Billing,
  { subscriptionId, periodStart, periodEnd }: Charge,
): Proration | null {
  const old = subscriptions.find(({ id }) => id === subscriptionId);
  if (!old || !periodStart || !periodEnd) return null;
  const isWithin = (time: Date) => time >= periodStart && time < periodEnd;
  const paidAt = (time: Date) => paidOf({ ...old, periodEnd, prorated: false }, time);
  const cancelled = old.prorated && old.endedAt && isWithin(old.endedAt) && paidAt(old.endedAt);
  if (cancelled && old.endedAt) return { from: old.endedAt, credit: unusedCredit(cancelled, old.endedAt) };
  const own = merchant.agreements.findLastIndex((agreement) => agreement.subscriptionId === old.id);
  const next = merchant.agreements[own + 1];
  if (!next?.subscriptionId || !isWithin(next.effectiveFrom)) return null;
  const from = next.effectiveFrom;
  const change = estimateChange(
    paidAt(from),
    { terms: next.terms, discount: next.discount ?? null },
    "immediately",
    from,
  );
  const credit =
    change.kind === "prorated"
      ? -change.difference.minor
      : change.kind === "starts"
        ? (change.credit?.minor ?? 0n)
        : 0n;
  return change.kind === "prorated" && credit === 0n
    ? null
    : { from, credit: money(credit > 0n ? credit : 0n, old.terms.currency) };
}

/** The charge for the base fee that an invoice shows in advance. */
export function baseFeesOf<Row extends Charge>(
  { periodStart, periodEnd, inAdvance }: StoredInvoice,
  charges: readonly Row[],
): Row[] {
  if (inAdvance === 0n) return [];
  const isNear = (a: Date | null, b: Date) =>
    a !== null && Math.abs(a.getTime() - b.getTime()) < SAME_BOUNDARY_MS;
  const coming = charges.filter((charge) => isNear(charge.periodStart, periodEnd));
  // A first invoice also shows its own period's fee, and a year may start within the coming period.
  return coming.length > 0
    ? coming
    : charges.filter(
        (charge) =>
          charge.periodStart &&
          charge.periodStart >= periodStart &&
          charge.periodStart < addDays(periodEnd, 30),
      );
}
