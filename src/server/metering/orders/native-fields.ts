import Big from "big.js";
import { z } from "zod";
import { emailField, requiredText } from "@/domain/fields";
import { roundToMoney } from "@/domain/rounding";

// The fields that WooCommerce's and BigCommerce's order JSON have in common.

/**
 * An id, as a number or as text. A number above 2^53 is refused, because JSON.parse has already rounded it.
 */
export const nativeId = z.union(
  [z.int().min(0).transform(String), requiredText(200)],
  "Give a whole number or a text.",
);

/** A customer's id, or null for a guest. Both platforms give a guest the id 0. */
export const nativeCustomerId = nativeId.nullish().transform((id) => (id && id !== "0" ? id : null));

export const nativeEmail = emailField.nullable().catch(null);

export const nativeAmount = z
  .union([z.string(), z.number().transform(String)])
  .pipe(z.string().regex(/^-?\d{1,12}(\.\d{1,16})?$/, "Give an amount such as 100.00."))
  .transform((text) => new Big(text));

/**
 * Adds up amounts and returns the sum in minor units, never below zero. Both platforms keep more decimals
 * than a currency has, so only the sum is rounded.
 */
export function sumInMinorUnits(amounts: readonly Big[], currency: string): bigint {
  const { minor } = roundToMoney(
    amounts.reduce((total, each) => total.plus(each), new Big(0)),
    currency,
  );
  return minor > 0n ? minor : 0n;
}

export const referredField = z.boolean().nullish().describe("Ours, beside the platform's own fields");

/**
 * Defaults for the order fields that neither platform gives. The tax on goods is not needed, because the
 * subtotal is read without tax.
 */
export const NATIVE_ORDER_DEFAULTS = {
  test: false,
  referredAt: null,
  taxesIncluded: false,
  goodsTax: null,
  refundedGoods: null,
};
