import type { Money } from "@/domain/money";
import { money } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { convert, proportion } from "@/domain/rounding";
import { DAY_MS, isoDay, startOfDay } from "@/domain/time";
import { APPROVAL_LIMIT_CURRENCY } from "./request";

/** The days of a base fee that Shopify has already prorated, after a change of plan or a cancellation. */
export interface Proration {
  from: Date;
  /** An estimate of Shopify's credit. Zero if the days counted toward a more expensive plan. */
  credit: Money;
}

export interface CreditableCharge {
  id: string;
  name: string;
  kind: string;
  test: boolean;
  createdAt: Date;
  amount: Money;
  /** The charge's ceiling: what can still be given back. Credits and refunds share this amount. */
  left: Money;
  paidAt: Date | null;
  period: Period | null;
  proration: Proration | null;
  /** For a base fee that includes add-ons, the plan's part and each add-on's part. */
  shares: { name: string; amount: Money; left: Money }[];
  warnings: string[];
}

/** The amounts that can still be credited or refunded for one request, and the facts that limit them. */
export interface CreditableAmounts {
  /**
   * The invoice line, orders or balance that the request is about, and how much of it can still be given
   * back.
   */
  part: { title: string; left: Money; share?: string } | null;
  /** The charges that the request can be made against, newest first. */
  charges: CreditableCharge[];
  needsCharge: boolean;
  /** The currencies allowed for a credit that is not tied to a charge. */
  currencies: string[];
  warnings: string[];
  isInstalled: boolean;
  /**
   * For a merchant who is billed directly: "balance" if the money is paid out of their balance, and "credit"
   * if it is added to their balance. Null if Shopify bills the merchant.
   */
  direct: "balance" | "credit" | null;
  /** The base fee of the running subscription. Null unless that subscription renews every 30 days. */
  monthlyFee: Money | null;
  /**
   * The requester's approval limit and how much of it is used, both in USD. `used` is null if a recent credit
   * had no exchange rate.
   */
  allowance: { limit: Money; used: Money | null };
  usdRates: Record<string, string>;
  now: Date;
}

/**
 * Returns the most that can be given back: the lowest ceiling of the request's subject, the charge and the
 * chosen share of the charge. Null if no ceiling applies.
 */
export function ceilingOf(
  { part }: CreditableAmounts,
  charge: CreditableCharge | undefined,
  share?: string,
): Money | null {
  const limits = [part, charge, charge?.shares.find(({ name }) => name === (part?.share ?? share))].flatMap(
    (each) => each?.left ?? [],
  );
  return limits.reduce<Money | null>(
    (least, left) => (least && least.minor <= left.minor ? least : left),
    null,
  );
}

/** Converts an amount to USD, the currency of approval limits. Null if there is no exchange rate. */
export function inUsd({ usdRates }: Pick<CreditableAmounts, "usdRates">, amount: Money): Money | null {
  const rate = amount.currency === APPROVAL_LIMIT_CURRENCY ? "1" : usdRates[amount.currency];
  return rate ? convert(amount, rate, APPROVAL_LIMIT_CURRENCY) : null;
}

/**
 * Returns the part of a base fee that paid for the given days. Null unless they are all within its period.
 */
export function baseFeeForDays(
  { amount, period }: Pick<CreditableCharge, "amount" | "period">,
  days: { from: string; to: string },
): Money | null {
  if (!period) return null;
  const [start, end] = [isoDay(period.start), isoDay(period.end)];
  if (days.from < start || days.to > end || days.to <= days.from) return null;
  const count = (from: string, to: string) =>
    BigInt((startOfDay(to).getTime() - startOfDay(from).getTime()) / DAY_MS);
  return money(proportion(amount.minor, count(days.from, days.to), count(start, end)), amount.currency);
}
