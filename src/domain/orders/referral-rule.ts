import { z } from "zod";
import { optionalText } from "@/domain/fields";

/** A merchant's rule for recognising referred orders. An order is referred if any non-blank field matches. */
export const referralRuleSchema = z.object({
  discountPrefix: optionalText(100),
  tag: optionalText(100),
  noteAttribute: optionalText(100),
});

export type ReferralRule = z.infer<typeof referralRuleSchema>;

/** The parts of an order that can show a referral. They are checked against the rule and never stored. */
export interface ReferralSignals {
  discountCodes: string[];
  tags: string[];
  /** The names of the note attributes that have a value. */
  noteAttributes: string[];
}

export function isReferredBy(
  { discountPrefix, tag, noteAttribute }: ReferralRule,
  marks: ReferralSignals,
): boolean {
  const has = (values: string[], wanted: string, matches = (a: string, b: string) => a === b) =>
    wanted !== "" && values.some((value) => matches(value.trim().toLowerCase(), wanted.toLowerCase()));
  return (
    has(marks.discountCodes, discountPrefix, (code, prefix) => code.startsWith(prefix)) ||
    has(marks.tags, tag) ||
    has(marks.noteAttributes, noteAttribute)
  );
}
