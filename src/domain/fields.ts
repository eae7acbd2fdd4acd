// The input fields that forms and procedures share, so that both refuse the same things in the same words.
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

/** An exact decimal that is not negative, in its shortest spelling. */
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

/** Made when a form opens, or by the app. The same key never acts twice. */
export const keyField = requiredText(200);

export const timeField = z.iso
  .datetime({ offset: true, error: "Give a time such as 2026-03-08T12:00:00Z." })
  .refine((time) => time >= "1971" && time < "2199", "Give a year from 1971 to 2198.")
  .transform((time) => new Date(time));

/** Why a person did something, for the history. */
export const reasonField = requiredText(500);

export const codeField = z.string().regex(/^\s*\d{3}\s?\d{3}\s*$/, "Enter the six digits.");

/** For a check across fields, which would only add noise while one of them is malformed. */
export const ONCE_WELL_FORMED = { when: ({ issues }: { issues: unknown[] }): boolean => issues.length === 0 };

/** A name that the app's code uses. */
export const handleField = z
  .string()
  .trim()
  .regex(/^[a-z][a-z0-9_-]{0,63}$/, "Use lower-case letters, digits, _ and -, starting with a letter.");

/** Takes a whole gid too. */
export const shopifyIdField = (what: string) =>
  z
    .string()
    .trim()
    .overwrite((id) => id.replace(/^gid:\/\/shopify\/\w+\//, ""))
    .regex(/^\d{1,20}$/, `Enter the ${what}'s numeric id.`);

/** Drops the commas of an amount as the screens write it. "1,000" keeps its own, since some would mean 1 by it. */
export function withoutGrouping(typed: string): string {
  return /^\s*-?[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})\s*$/.test(typed)
    ? typed.replaceAll(",", "")
    : typed;
}
