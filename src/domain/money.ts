import { decimalsOf } from "./currency";
import { Refusal } from "./errors";

/** An amount in whole minor units, such as cents, with its currency. */
export interface Money {
  minor: bigint;
  currency: string;
}

/**
 * The limit on a parsed amount: far above any real amount, and low enough that sums fit PostgreSQL's bigint.
 */
const MAX_MINOR = 10n ** 15n;

export function money(minor: bigint, currency: string): Money {
  return { minor, currency };
}

/** Returns the `amount` and `currency` columns of a database row as Money. */
export const amountOf = ({ amount, currency }: { amount: bigint; currency: string }): Money =>
  money(amount, currency);

/**
 * Parses a plain decimal such as "38.50". More decimal places than the currency has are refused, not rounded.
 */
export function parseMoney(text: string, currency: string): Money {
  const [, sign, whole, fraction = ""] = /^(-?)(\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  if (whole === undefined) throw new Refusal("invalid", "Enter an amount such as 59.00.");
  const decimals = decimalsOf(currency);
  if (/[1-9]/.test(fraction.slice(decimals))) {
    throw new Refusal("invalid", `${currency} has ${decimals || "no"} decimal places.`);
  }
  const minor = BigInt(whole + fraction.slice(0, decimals).padEnd(decimals, "0"));
  if (minor >= MAX_MINOR) throw new Refusal("invalid", "This amount is too large.");
  return money(sign ? -minor : minor, currency);
}

/** Formats an amount for files and APIs, as in "1100.00". */
export function toDecimal({ minor, currency }: Money): string {
  const decimals = decimalsOf(currency);
  const digits = (minor < 0n ? -minor : minor).toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${minor < 0n ? "-" : ""}${digits.slice(0, point)}${decimals ? "." : ""}${digits.slice(point)}`;
}

/** Formats an amount for display without its currency, as in "1,100.00". */
export function formatAmount(amount: Money): string {
  return toDecimal(amount).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/** Formats an amount for display, as in "1,100.00 USD". */
export function formatMoney(amount: Money): string {
  return `${formatAmount(amount)} ${amount.currency}`;
}

export function sum(amounts: readonly Money[], currency: string): Money {
  let minor = 0n;
  for (const amount of amounts) {
    if (amount.currency !== currency) throw new Error(`Cannot add ${amount.currency} to ${currency}`);
    minor += amount.minor;
  }
  return money(minor, currency);
}

/**
 * Returns as much of `wanted` as `available` covers: the smaller of the two, or zero unless both are
 * positive.
 */
export function coveredAmount(wanted: bigint, available: bigint): bigint {
  if (wanted <= 0n || available <= 0n) return 0n;
  if (wanted > available) return available;
  return wanted;
}

export function subtract(amount: Money, less: Money): Money {
  return sum([amount, money(-less.minor, less.currency)], amount.currency);
}

/** Returns the form error for text that is not a valid amount in this currency, or null if it is valid. */
export function amountProblem(text: string, currency: string): string | null {
  try {
    parseMoney(text, currency);
    return null;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}
