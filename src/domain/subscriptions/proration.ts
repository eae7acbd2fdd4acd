// Estimates of what Shopify will prorate. Tallyhouse shows them, and never credits or charges them itself.

import Big from "big.js";
import { formatMoney, type Money, money, parseMoney, subtract, sum } from "@/domain/money";
import { type Discount, discounted } from "@/domain/plans/discount";
import type { Terms } from "@/domain/plans/terms";
import { proportion, prorate } from "@/domain/rounding";
import { addDays, addMonths, DAY_MS, formatDay } from "@/domain/time";
import type { ReplacementBehavior } from "./offer";

export interface PricedTerms {
  terms: Terms;
  discount: Discount | null;
}

/** A subscription's price, with the end of its current period and of its trial. */
export interface PaidSubscription extends PricedTerms {
  periodEnd: Date;
  trialEndsAt: Date;
}

/** Returns the base fee after its discount. */
export function discountedBaseFee({ terms, discount }: PricedTerms): Money {
  return discounted(parseMoney(terms.baseFee, terms.currency), discount);
}

export function addIntervals(time: Date, interval: Terms["interval"], count: number): Date {
  return interval === "annual" ? addMonths(time, 12 * count) : addDays(time, 30 * count);
}

/** Whether Shopify lets the paid period run out before the new subscription begins. */
export function isDeferred(old: PricedTerms, next: PricedTerms, replacement: ReplacementBehavior): boolean {
  const [before, after] = [old.terms, next.terms];
  if (replacement === "immediately" || before.currency !== after.currency) return false;
  if (replacement === "next_cycle") return true;
  if (
    before.interval === "annual" &&
    (after.interval !== "annual" || new Big(after.baseFee).lt(before.baseFee))
  )
    return true;
  const billed = ({ baseFee, interval, cap }: Terms) =>
    JSON.stringify([baseFee, interval, cap?.amount, cap?.description]);
  const off = (discount: Discount | null) => `${discount?.kind} ${discount?.value}`;
  return billed(before) === billed(after) && off(old.discount) !== off(next.discount);
}

/** Returns the number of days left in the paid period, and the period's length in days. */
export function daysLeftOf(
  { periodEnd, terms }: PaidSubscription,
  now: Date,
): [left: number, length: number] {
  const daysFrom = (from: Date) => Math.max(0, Math.round((periodEnd.getTime() - from.getTime()) / DAY_MS));
  const length = daysFrom(addIntervals(periodEnd, terms.interval, -1));
  return [Math.min(daysFrom(now), length), length];
}

function shareLeft({ minor, currency }: Money, paid: PaidSubscription, now: Date): Money {
  const [left, length] = daysLeftOf(paid, now);
  return money(prorate([minor], BigInt(left), BigInt(length))[0] ?? 0n, currency);
}

/** Estimates the credit that Shopify gives, at the company's cost, for a prorated cancellation. */
export function unusedCredit(paid: PaidSubscription, now: Date): Money {
  return now < paid.trialEndsAt
    ? money(0n, paid.terms.currency)
    : shareLeft(discountedBaseFee(paid), paid, now);
}

export type ChangeEstimate =
  | { kind: "starts"; price: Money; firstChargeAt: Date | null; credit: Money | null }
  | { kind: "deferred"; price: Money; startsAt: Date }
  /** `difference` is negative where Shopify credits. */
  | { kind: "prorated"; price: Money; difference: Money; cycleCost: Money; renewsAt: Date };

/**
 * Estimates what Shopify will charge or credit, and when, if the merchant approves `next`. `old` is the
 * subscription in force, or a cancelled subscription whose paid period is still running.
 */
export function estimateChange(
  old: PaidSubscription | null,
  next: PricedTerms,
  replacement: ReplacementBehavior,
  now: Date,
): ChangeEstimate {
  const price = discountedBaseFee(next);
  if (old && isDeferred(old, next, replacement)) return { kind: "deferred", price, startsAt: old.periodEnd };

  const { interval, currency, trialDays } = next.terms;
  const keepsCycle =
    old &&
    now >= old.trialEndsAt &&
    trialDays === 0 &&
    old.terms.interval === interval &&
    old.terms.currency === currency;
  if (keepsCycle) {
    const difference = shareLeft(subtract(price, discountedBaseFee(old)), old, now);
    return {
      kind: "prorated",
      price,
      difference,
      cycleCost: sum([discountedBaseFee(old), difference], currency),
      renewsAt: old.periodEnd,
    };
  }
  const credit = old && unusedCredit(old, now);
  return {
    kind: "starts",
    price,
    firstChargeAt: trialDays ? addDays(now, trialDays) : null,
    credit: credit?.minor ? credit : null,
  };
}

export function describeEstimate(estimate: ChangeEstimate): string {
  const price = formatMoney(estimate.price);
  if (estimate.kind === "deferred")
    return `The current terms hold until ${formatDay(estimate.startsAt)}. Shopify then charges ${price}.`;
  if (estimate.kind === "starts") {
    const when = estimate.firstChargeAt
      ? `when the trial ends on ${formatDay(estimate.firstChargeAt)}`
      : "on approval";
    return `Shopify charges ${price} ${when}.${estimate.credit ? ` About ${formatMoney(estimate.credit)} of the current period is unused.` : ""}`;
  }
  const { difference, cycleCost, renewsAt } = estimate;
  const size = formatMoney(
    money(difference.minor < 0n ? -difference.minor : difference.minor, difference.currency),
  );
  const now =
    difference.minor === 0n
      ? "Nothing more is due for the period that is already paid."
      : `Shopify ${difference.minor > 0n ? "charges" : "credits"} about ${size} for the rest of this period, which then costs ${formatMoney(cycleCost)}.`;
  return `${now} From ${formatDay(renewsAt)} it charges ${price}.`;
}

/**
 * Returns the value of the whole months left of a year that was sold as a one-time charge. Shopify does not
 * prorate such a charge.
 */
export function unusedMonthsCredit(
  price: Money,
  boughtAt: Date,
  now: Date,
): { months: number; credit: Money } {
  let months = 0;
  while (months < 12 && addMonths(boughtAt, 11 - months) >= now) months++;
  return { months, credit: money(proportion(price.minor, BigInt(months), 12n), price.currency) };
}
