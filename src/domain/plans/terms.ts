import { z } from "zod";
import { keysOf } from "@/domain/collections";
import {
  countField,
  currencyField,
  decimalField,
  firstOrdersField,
  handleField,
  optionalText,
  percentField,
  requiredText,
} from "@/domain/fields";
import { amountProblem } from "@/domain/money";

const MAX_UNITS = 1_000_000_000;

export const INTERVALS = { thirty_days: "every 30 days", annual: "a year", monthly: "a month" } as const;

export const overageSchema = z
  .object({
    /** With a single tier, both modes give a flat price per unit. */
    mode: z.enum(["graduated", "volume"]),
    tiers: z
      .array(z.object({ upTo: countField(1, MAX_UNITS).nullable(), unitPrice: decimalField(8, "0.10") }))
      .min(1)
      .max(10),
  })
  .superRefine(({ tiers }, check) => {
    tiers.forEach(({ upTo }, index) => {
      const refuse = (message: string) =>
        check.addIssue({ code: "custom", path: ["tiers", index, "upTo"], message });
      if (index === tiers.length - 1) {
        if (upTo !== null) refuse("The last tier must have no upper limit.");
      } else if (upTo === null || upTo <= (tiers[index - 1]?.upTo ?? 0)) {
        refuse("Each tier ends above the one before.");
      }
    });
  });

const allowanceSchema = z.object({
  meter: handleField,
  included: countField(0, MAX_UNITS),
  trialLimit: countField(0, MAX_UNITS),
  overage: overageSchema,
});

/** A plan's prices and limits. A merchant's agreement holds its own copy of them. */
export const termsSchema = z
  .object({
    currency: currencyField,
    baseFee: decimalField(3, "59.00"),
    /** "monthly" is only for merchants who are billed directly. */
    interval: z.enum(keysOf(INTERVALS)),
    trialDays: countField(0, 1000),
    successFee: z.object({ rate: percentField, firstOrders: firstOrdersField }).nullable(),
    allowances: z.array(allowanceSchema).max(20),
    /** The most that success fees and overage may be charged in one period. */
    cap: z.object({ amount: decimalField(3, "500.00"), description: requiredText(255) }).nullable(),
    features: z.array(handleField).max(100),
  })
  .superRefine((terms, check) => {
    const refuse = (path: (string | number)[], message: string) =>
      check.addIssue({ code: "custom", path, message });
    const checkAmount = (path: string[], amount: string) => {
      const problem = amountProblem(amount, terms.currency);
      if (problem) refuse(path, problem);
    };

    checkAmount(["baseFee"], terms.baseFee);
    if (terms.cap) {
      checkAmount(["cap", "amount"], terms.cap.amount);
      if (terms.cap.amount === "0") refuse(["cap", "amount"], "Enter a cap above zero.");
      if (terms.interval === "annual")
        refuse(["cap", "amount"], "Shopify takes no usage cap on an annual plan.");
    }
    terms.allowances.forEach(({ meter }, index) => {
      if (terms.allowances.findIndex((other) => other.meter === meter) < index) {
        refuse(["allowances", index, "meter"], "This meter already has an allowance.");
      }
    });
    if (new Set(terms.features).size < terms.features.length) refuse(["features"], "List each feature once.");
  });

export const planSchema = z.object({
  name: requiredText(100),
  description: optionalText(500),
  terms: termsSchema.refine(({ interval }) => interval !== "monthly", {
    path: ["interval"],
    error: "A plan is billed every 30 days or annually.",
  }),
});

export type Terms = z.infer<typeof termsSchema>;
export type SuccessFeeTerms = NonNullable<Terms["successFee"]>;
export type Overage = z.infer<typeof overageSchema>;
export type PlanInput = z.infer<typeof planSchema>;

/**
 * Casts stored JSON to `Terms` without validating it. Terms are checked when they are written, and the terms
 * of a subscription made outside Tallyhouse may exceed what the forms allow.
 */
export const storedTerms = (json: unknown): Terms => json as Terms;

/** The initial values of a terms form. They are not valid until the prices are filled in. */
export const BLANK_TERMS: Terms = {
  currency: "USD",
  baseFee: "",
  interval: "thirty_days",
  trialDays: 14,
  successFee: { rate: "", firstOrders: 3 },
  allowances: [],
  cap: null,
  features: [],
};
