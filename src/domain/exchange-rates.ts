import Big from "big.js";
import { z } from "zod";
import { currencyField, dayField, decimalField } from "./fields";
import { addDays, formatDay, isoDay, startOfDay } from "./time";

export const MAX_RATE_AGE_DAYS = 7;

/** On `day`, one unit of `from` is worth `rate` units of `to`. */
export const exchangeRateSchema = z
  .object({
    from: currencyField,
    to: currencyField,
    day: dayField,
    rate: decimalField(12, "1.0842").refine((rate) => new Big(rate).gt(0), "A rate is more than zero."),
  })
  .refine(({ from, to }) => from !== to, { path: ["to"], error: "Choose two different currencies." });

export type ExchangeRate = z.infer<typeof exchangeRateSchema>;
export type MissingRate = Omit<ExchangeRate, "rate">;
export type RateFinder = (from: string, to: string, time: Date) => ExchangeRate | undefined;

export function rateKey({ from, to, day }: MissingRate): string {
  return `${from}/${to}/${day}`;
}

/**
 * Builds a function that finds the rate for a given day, or else the latest rate of the seven days before.
 */
export function rateFinder(rates: readonly ExchangeRate[]): RateFinder {
  const byKey = new Map(rates.map((rate) => [rateKey(rate), rate]));
  return (from, to, time) => {
    for (let age = 0; age <= MAX_RATE_AGE_DAYS; age++) {
      const rate = byKey.get(rateKey({ from, to, day: isoDay(addDays(time, -age)) }));
      if (rate) return rate;
    }
    return undefined;
  };
}

export function describeMissingRate({ from, to, day }: MissingRate): string {
  return `No ${from} to ${to} rate for ${formatDay(startOfDay(day))} or the ${MAX_RATE_AGE_DAYS} days before.`;
}

/**
 * Whether a rate differs from a known rate by a factor of more than 1.25. Currencies seldom move that far, so
 * the cause is probably a misplaced decimal point.
 */
export function isRateOutlier(rate: string, known: string): boolean {
  const ratio = Number(rate) / Number(known);
  return ratio > 1.25 || (ratio > 0 && ratio < 0.8);
}
