// All rounding of money to whole minor units is done in this file.

import Big from "big.js";
import { addUp, sumOf } from "./collections";
import { decimalsOf } from "./currency";
import { type Money, money, toDecimal } from "./money";

/** Rounds an exact amount to whole minor units, with halves rounded away from zero. */
export function roundToMoney(exact: Big, currency: string): Money {
  const minor = exact.times(10 ** decimalsOf(currency)).round(0, Big.roundHalfUp);
  return money(BigInt(minor.toFixed(0)), currency);
}

export function percentOf(amount: Money, percent: string): Money {
  return roundToMoney(new Big(toDecimal(amount)).times(percent).times("0.01"), amount.currency);
}

export function convert(amount: Money, rate: string, currency: string): Money {
  return roundToMoney(new Big(toDecimal(amount)).times(rate), currency);
}

/** Returns minor × part ÷ whole, with halves rounded up. No argument may be negative. */
export function proportion(minor: bigint, part: bigint, whole: bigint): bigint {
  return (2n * minor * part + whole) / (2n * whole);
}

/**
 * Splits a total in proportion to the weights. The largest-remainder method makes the shares add up to the
 * total, and ties go to the earlier share.
 */
export function allocate(total: bigint, weights: readonly bigint[]): bigint[] {
  if (total < 0n) return allocate(-total, weights).map((share) => -share);
  if (total === 0n) return weights.map(() => 0n);
  const whole = addUp(weights);
  if (whole === 0n) throw new Error("Cannot allocate an amount over no weight");

  const parts = weights.map((weight) => ({
    share: (total * weight) / whole,
    rest: (total * weight) % whole,
  }));
  return byLargestRest(total, parts);
}

/** Rounds an amount from another system, which may have floating-point noise, as in -441.71999999999997. */
export function nearestMoney(decimal: string, currency: string): Money {
  return roundToMoney(new Big(decimal), currency);
}

/**
 * Multiplies each amount, positive or negative, by part ÷ whole. The results add up to the same fraction of
 * the amounts' sum, rounded once.
 */
export function prorate(amounts: readonly bigint[], part: bigint, whole: bigint): bigint[] {
  const total = addUp(amounts);
  const wanted = total < 0n ? -proportion(-total, part, whole) : proportion(total, part, whole);
  const parts = amounts.map((amount) => {
    const rest = (((amount * part) % whole) + whole) % whole;
    return { share: (amount * part - rest) / whole, rest };
  });
  return byLargestRest(wanted, parts);
}

function byLargestRest(total: bigint, parts: { share: bigint; rest: bigint }[]): bigint[] {
  const left = total - sumOf(parts, (part) => part.share);
  const largestRestFirst = parts.toSorted((a, b) => Number(b.rest - a.rest));
  for (const part of largestRestFirst.slice(0, Number(left))) part.share += 1n;
  return parts.map((part) => part.share);
}
