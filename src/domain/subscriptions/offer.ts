// Schemas and checks for what can be offered to a merchant within Shopify's limits.

import Big from "big.js";
import { z } from "zod";
import { hasSelection, selectionSchema } from "@/domain/add-ons/definitions";
import type { ResolvedLine } from "@/domain/add-ons/lines";
import { describeAddOnLines } from "@/domain/add-ons/lines";
import {
  countField,
  currencyField,
  decimalField,
  optionalText,
  reasonField,
  requiredText,
  WHEN_FIELDS_VALID,
} from "@/domain/fields";
import type { LabelledValues } from "@/domain/labelled-values";
import { amountProblem } from "@/domain/money";
import { describeTerms } from "@/domain/plans/describe-terms";
import { describeDiscount, discountProblem, discountSchema } from "@/domain/plans/discount";
import type { Terms } from "@/domain/plans/terms";
import { termsSchema } from "@/domain/plans/terms";

// Shopify documents these price limits for its REST API. It publishes none for annual plans or for caps.
export const MAX_PRICE = 10_000;
export const MIN_ONE_TIME_PRICE = "0.50";

export const REPLACEMENT_BEHAVIORS = {
  standard: "By Shopify's standard rule",
  immediately: "As soon as it is approved",
  next_cycle: "When the paid period ends",
} as const;

export type ReplacementBehavior = keyof typeof REPLACEMENT_BEHAVIORS;

export const offerSchema = z
  .object({
    /** The catalog plan that is offered, or that the custom terms are based on. */
    planId: z.union([z.literal(""), z.uuid()]),
    name: requiredText(100),
    /** `terms.trialDays` is the trial that this merchant gets, which may differ from the plan's. */
    terms: termsSchema,
    discount: discountSchema.nullable(),
    /** A discount code, given instead of `discount`. */
    discountCode: optionalText(40),
    test: z.boolean(),
    replacement: z.enum(["standard", "immediately", "next_cycle"]),
    /** True for an App Pricing private plan, which needs no cap. */
    isPrivatePlan: z.boolean().optional(),
    /** The selected add-ons. Their prices are added to the base fee in `terms`. */
    extras: selectionSchema.optional(),
  })
  .superRefine(({ terms, discount, discountCode, isPrivatePlan, extras }, check) => {
    const refuse = (path: string, message: string) =>
      check.addIssue({ code: "custom", path: path.split("."), message });
    const isMonthly = terms.interval === "thirty_days";
    if (terms.interval === "monthly") refuse("terms.interval", "Shopify bills every 30 days or annually.");
    if (isMonthly && new Big(terms.baseFee).gt(MAX_PRICE))
      refuse("terms.baseFee", "Shopify takes at most 10,000 every 30 days.");
    if (terms.baseFee === "0" && !terms.cap && !isPrivatePlan && !hasSelection(extras))
      refuse("terms.baseFee", "Shopify needs something to bill: a base fee or a cap.");
    if (isMonthly && !isPrivatePlan && !terms.cap && (terms.successFee || terms.allowances.length > 0)) {
      refuse("terms.cap", "Shopify collects success fees and overage only under a cap.");
    }
    if (discount && discountCode) refuse("discountCode", "Give a discount or a code, not both.");
    const problem =
      discount &&
      (terms.baseFee === "0"
        ? "There is no base fee to discount."
        : discountProblem(discount, terms.currency, terms.baseFee));
    if (problem) refuse("discount.value", problem);
  }, WHEN_FIELDS_VALID);

export type Offer = z.infer<typeof offerSchema>;

export function describeOffer({
  name,
  terms,
  discount,
  test,
  addOns = [],
}: Pick<Offer, "name" | "terms" | "discount" | "test"> & {
  addOns?: readonly ResolvedLine[];
}): LabelledValues {
  return {
    Plan: name,
    ...describeTerms(terms),
    ...describeAddOnLines(addOns),
    Discount: describeDiscount(discount, terms.currency),
    Billing: test ? "Test: nothing is charged" : "Real",
  };
}

/**
 * Returns the reason that Shopify could not bill these add-on lines, or null if it can. The base fee must
 * already include the recurring add-ons' prices.
 */
export function addOnProblem(
  { interval, baseFee, cap, allowances }: Terms,
  lines: readonly ResolvedLine[],
  isPrivatePlan: boolean,
): string | null {
  if (lines.length === 0) return null;
  const paidOnce = lines.find((line) => !line.recurs);
  if (isPrivatePlan) {
    const unfit =
      paidOnce ?? lines.find(({ limits }) => allowances.some(({ meter }) => Object.hasOwn(limits, meter)));
    return unfit
      ? `App Pricing cannot take ${unfit.name}: it has no one-time charges, and prices its meters itself.`
      : null;
  }
  if (baseFee === "0" && !cap) return "Shopify needs something to bill: a base fee or a cap.";
  if (interval === "annual") return null;
  if (new Big(baseFee).gt(MAX_PRICE))
    return "With the add-ons, the base fee is over 10,000, the most that Shopify takes every 30 days.";
  return paidOnce && !cap
    ? `${paidOnce.name} is paid once, and Shopify collects that only under a cap.`
    : null;
}

export const oneTimeChargeSchema = z
  .object({
    name: requiredText(200),
    amount: decimalField(3, "49.00"),
    currency: currencyField,
    test: z.boolean().default(false),
  })
  .superRefine(({ amount, currency }, check) => {
    const isInRange = new Big(amount).gte(MIN_ONE_TIME_PRICE) && new Big(amount).lte(MAX_PRICE);
    const message =
      amountProblem(amount, currency) ?? (isInRange ? null : "Shopify takes 0.50 to 10,000 in one charge.");
    if (message) check.addIssue({ code: "custom", path: ["amount"], message });
  }, WHEN_FIELDS_VALID);

export const capRaiseSchema = z.object({ amount: decimalField(3, "1000.00") });

export const cancellationSchema = z.object({
  prorate: z.boolean(),
  /** Cancels at the end of the cycle instead of now. Only App Pricing supports this. */
  atCycleEnd: z.boolean().optional(),
  reason: reasonField,
});

export const trialExtensionSchema = z.object({ days: countField(1, 1000), reason: reasonField });
