// Input fields shared by forms and procedures, so that both reject the same input with the same message.
import Big from "big.js";
import { z } from "zod";
import { isCurrency } from "./currency";

// PostgreSQL cannot store NUL or half a surrogate pair.
const UNSTORABLE = /[\0\p{Surrogate}]/u;

export const optionalText = (max: number) =>
  z
    .string()
    .trim()
    .max(max, `Use at most ${max} characters.`)
    .refine((value) => !UNSTORABLE.test(value), "Remove the control characters.");

export const requiredText = (max: number) => optionalText(max).min(1, "Fill this in.");

export const emailField = z.string().trim().toLowerCase().max(254).pipe(z.email("Enter an e-mail address."));

export const currencyField = z
  .string()
  .trim()
  .toUpperCase()
  .refine(isCurrency, "Enter a currency code such as USD.");

export const dayField = z.iso
  .date("Enter a date as YYYY-MM-DD.")
  .refine((day) => day >= "1970" && day < "2200", "Enter a year from 1970 to 2199.");

export const countField = (min: number, max: number) => {
  const message = `Enter a whole number from ${min} to ${max.toLocaleString("en-US")}.`;
  return z.number(message).int(message).min(min, message).max(max, message);
};

/** A field for an exact, non-negative decimal. The value is normalised, so "3.50" becomes "3.5". */
export const decimalField = (places: number, example: string) =>
  z
    .string()
    .trim()
    .regex(/^\d{1,12}(\.\d+)?$/, {
      error: ({ input }) =>
        `Enter a number such as ${example}${String(input).includes(",") ? ", with no comma" : ""}.`,
      abort: true,
    })
    .overwrite((value) => new Big(value).toFixed())
    .refine((value) => (value.split(".")[1] ?? "").length <= places, `Use at most ${places} decimal places.`);

export const percentField = decimalField(4, "3.5").refine(
  (value) => new Big(value).lte(100),
  "A rate is at most 100%.",
);

export const firstOrdersField = countField(1, 1000);

/** An idempotency key, made by a form when it opens or sent by the app. A repeated key never acts twice. */
export const idempotencyKeyField = requiredText(200);

export const timeField = z.iso
  .datetime({ offset: true, error: "Give a time such as 2026-03-08T12:00:00Z." })
  .refine((time) => time >= "1971" && time < "2199", "Give a year from 1971 to 2198.")
  .transform((time) => new Date(time));

/** A person's reason for an action, which is kept in the audit log. */
export const reasonField = requiredText(500);

export const totpCodeField = z.string().regex(/^\s*\d{3}\s?\d{3}\s*$/, "Enter the six digits.");

/**
 * Zod options that skip a check across fields until every field is valid, since its errors would be noise.
 */
export const WHEN_FIELDS_VALID = {
  when: ({ issues }: { issues: unknown[] }): boolean => issues.length === 0,
};

/** A handle: the identifier by which the app's code refers to a feature, a meter or an add-on. */
export const handleField = z
  .string()
  .trim()
  .regex(/^[a-z][a-z0-9_-]{0,63}$/, "Use lower-case letters, digits, _ and -, starting with a letter.");

/** A field for a numeric Shopify id. It also accepts a full "gid://shopify/…" id, and keeps the number. */
export const shopifyIdField = (what: string) =>
  z
    .string()
    .trim()
    .overwrite((id) => id.replace(/^gid:\/\/shopify\/\w+\//, ""))
    .regex(/^\d{1,20}$/, `Enter the ${what}'s numeric id.`);

/**
 * Removes thousands separators from an amount written as the screens write it. "1,000" is left unchanged,
 * because its comma could be a decimal mark.
 */
export function stripThousandsSeparators(typed: string): string {
  return /^\s*-?[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})\s*$/.test(typed)
    ? typed.replaceAll(",", "")
    : typed;
}
