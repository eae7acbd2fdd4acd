import { z } from "zod";
import { optionalText } from "@/domain/fields";

/** Any one part that is filled in and matches makes an order referred. */
export const referralRuleSchema = z.object({
  discountPrefix: optionalText(100),
  tag: optionalText(100),
  noteAttribute: optionalText(100),
});

export type ReferralRule = z.infer<typeof referralRuleSchema>;

/** What an order carries that could show a referral. It is looked at and never stored. */
export interface OrderMarks {
  discountCodes: string[];
  tags: string[];
  /** The names of the note attributes that have a value. */
  noteAttributes: string[];
}

export function isReferredBy(
  { discountPrefix, tag, noteAttribute }: ReferralRule,
  marks: OrderMarks,
): boolean {
  const has = (values: string[], wanted: string, matches = (a: string, b: string) => a === b) =>
    wanted !== "" && values.some((value) => matches(value.trim().toLowerCase(), wanted.toLowerCase()));
  return (
    has(marks.discountCodes, discountPrefix, (code, prefix) => code.startsWith(prefix)) ||
    has(marks.tags, tag) ||
    has(marks.noteAttributes, noteAttribute)
  );
}
