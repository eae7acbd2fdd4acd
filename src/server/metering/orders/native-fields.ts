import Big from "big.js";
import { z } from "zod";
import { emailField, requiredText } from "@/domain/fields";
import { roundToMoney } from "@/domain/rounding";

// What WooCommerce's and BigCommerce's order JSON have in common.

/** JSON.parse has rounded a number past 2^53 already, so such an id is refused. */
export const nativeId = z.union(
  [z.int().min(0).transform(String), requiredText(200)],
  "Give a whole number or a text.",
);

/** A guest is customer 0. */
export const nativeCustomerId = nativeId.nullish().transform((id) => (id && id !== "0" ? id : null));

export const nativeEmail = emailField.nullable().catch(null);

export const nativeAmount = z
  .union([z.string(), z.number().transform(String)])
  .pipe(z.string().regex(/^-?\d{1,12}(\.\d{1,16})?$/, "Give an amount such as 100.00."))
  .transform((text) => new Big(text));

/** Both keep more decimals than a currency has, so a sum is rounded once. */
export function minorOf(amounts: readonly Big[], currency: string): bigint {
  const { minor } = roundToMoney(
    amounts.reduce((total, each) => total.plus(each), new Big(0)),
    currency,
  );
  return minor > 0n ? minor : 0n;
}

export const referredField = z.boolean().nullish().describe("Ours, beside the platform's own fields");

/** Neither states the tax on goods, nor needs to: its subtotal is taken without tax. */
export const UNSTATED = {
  test: false,
  referredAt: null,
  taxesIncluded: false,
  goodsTax: null,
  refundedGoods: null,
};
