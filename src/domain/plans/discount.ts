import Big from "big.js";
import { z } from "zod";
import { countField, decimalField } from "@/domain/fields";
import { amountProblem, formatMoney, type Money, money, parseMoney, subtract } from "@/domain/money";
import { percentOf } from "@/domain/rounding";
import { plural } from "@/domain/text";

/** A discount on the base fee. Success fees and overage are never discounted. */
export const discountSchema = z.object({
  kind: z.enum(["percentage", "amount"]),
  value: decimalField(4, "20").refine((value) => value !== "0", "Enter a discount above zero."),
  /** How many billing intervals the discount lasts. Null means that it never ends. */
  intervals: countField(1, 1000).nullable(),
});

export type Discount = z.infer<typeof discountSchema>;

/** Applies a discount to a price. The result is never below zero. */
export function discounted(price: Money, discount: Discount | null | undefined): Money {
  if (!discount) return price;
  const off =
    discount.kind === "amount"
      ? parseMoney(discount.value, price.currency)
      : percentOf(price, discount.value);
  return off.minor >= price.minor ? money(0n, price.currency) : subtract(price, off);
}

export function discountProblem(
  { kind, value }: Discount,
  currency: string,
  baseFee?: string,
): string | null {
  if (kind === "percentage") return new Big(value).gt(100) ? "A discount is at most 100%." : null;
  return (
    amountProblem(value, currency) ??
    (baseFee && new Big(value).gt(baseFee) ? "The discount is more than the base fee." : null)
  );
}

export function describeDiscount(discount: Discount | null | undefined, currency: string): string {
  if (!discount) return "None";
  const { kind, value, intervals } = discount;
  const off = kind === "amount" ? formatMoney(parseMoney(value, currency)) : `${value}%`;
  return `${off} off ${intervals ? `for ${plural(intervals, "billing interval")}` : "for good"}`;
}
