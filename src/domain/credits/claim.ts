import type { Money } from "@/domain/money";
import { money } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { convert, proportion } from "@/domain/rounding";
import { DAY_MS, isoDay, startOfDay } from "@/domain/time";
import { LIMIT_CURRENCY } from "./request";

/** Days of a base fee that Shopify has settled by itself. */
export interface Proration {
  from: Date;
  /** An estimate. Zero where the days went toward a dearer plan. */
  credit: Money;
}

export interface CreditableCharge {
  id: string;
  name: string;
  kind: string;
  test: boolean;
  createdAt: Date;
  amount: Money;
  /** The one ceiling of every credit and refund on it. */
  left: Money;
  paidAt: Date | null;
  period: Period | null;
  proration: Proration | null;
  /** Of a base fee with add-ons, each line's part. */
  shares: { name: string; amount: Money; left: Money }[];
  warnings: string[];
}

/** All that decides what may be given back, from where the request starts. */
export interface Claim {
  /** The line, the orders or the balance, and what is left of it. */
  part: { title: string; left: Money; share?: string } | null;
  /** Newest first. */
  charges: CreditableCharge[];
  needsCharge: boolean;
  /** Those that a credit against no charge may be in. */
  currencies: string[];
  warnings: string[];
  isInstalled: boolean;
  /** For a merchant who is billed directly: whether it comes out of their balance or goes into it. */
  direct: "balance" | "credit" | null;
  /** The base fee of a subscription that renews every 30 days. */
  monthlyFee: Money | null;
  /** Both in USD. `used` is null if something in it had no exchange rate. */
  allowance: { limit: Money; used: Money | null };
  usdRates: Record<string, string>;
  now: Date;
}

/** The most that can be given, or null where nothing caps it. */
export function ceilingOf(
  { part }: Claim,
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

export function inUsd({ usdRates }: Claim, amount: Money): Money | null {
  const rate = amount.currency === LIMIT_CURRENCY ? "1" : usdRates[amount.currency];
  return rate ? convert(amount, rate, LIMIT_CURRENCY) : null;
}

/** What some of a base fee's days are worth. Null if they are not all within its period. */
export function worthOfDays(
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
