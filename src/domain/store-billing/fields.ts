import Big from "big.js";
import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { decimalField, WHEN_FIELDS_VALID } from "@/domain/fields";
import type { Money } from "@/domain/money";
import { parseMoney } from "@/domain/money";
import { discounted } from "@/domain/plans/discount";
import { HOUR_MS, startOfDay } from "@/domain/time";

export const ADJUSTMENTS = {
  percentage: "Percent off",
  fixed_amount: "Amount off",
  price: "A new price",
} as const;

export const priceAdjustmentSchema = z
  .object({ type: z.enum(keysOf(ADJUSTMENTS)), value: decimalField(3, "10") })
  .refine(({ type, value }) => type !== "percentage" || new Big(value).lte(100), {
    ...WHEN_FIELDS_VALID,
    path: ["value"],
    error: "At most 100%.",
  });

export type PriceAdjustment = z.infer<typeof priceAdjustmentSchema>;

export function adjustedPrice(price: Money, { type, value }: PriceAdjustment): Money {
  if (type === "price") return parseMoney(value, price.currency);
  return discounted(price, { kind: type === "percentage" ? type : "amount", value, intervals: null });
}

/** Returns noon UTC of a day, which falls on the same date in nearly every shopper's time zone. */
export const noonOf = (day: string): Date => new Date(startOfDay(day).getTime() + 12 * HOUR_MS);
