// Schemas for the forms about credits and refunds.

import { z } from "zod";
import { keysOf } from "@/domain/collections";
import {
  currencyField,
  dayField,
  decimalField,
  optionalText,
  reasonField,
  requiredText,
} from "@/domain/fields";

export const CREDIT_CATEGORIES = {
  billing_error: "Billing error",
  duplicate: "Charged twice",
  disputed_fee: "Disputed success fee",
  unused_time: "Unused time",
  plan_change: "Change of plan",
  outage: "Outage or fault",
  balance: "Balance in the merchant's favour",
  goodwill: "Goodwill",
} as const;

/** The categories that staff can choose, plus the one that Tallyhouse gives to a refund found at Shopify. */
export const ALL_CREDIT_CATEGORIES = { ...CREDIT_CATEGORIES, at_shopify: "Refunded at Shopify" } as const;
export type CreditCategory = keyof typeof ALL_CREDIT_CATEGORIES;

export const CREDIT_NOTE_METHODS = { credit: "Credit", refund: "Refund" } as const;
export type CreditNoteMethod = keyof typeof CREDIT_NOTE_METHODS;

/**
 * What a request is about: an invoice line, some orders or a balance. `merchant` means any of the merchant's
 * charges, or goodwill.
 */
export const creditSourceSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("merchant") }),
  z.object({ kind: z.literal("line"), invoiceId: z.uuid(), line: z.number().int().min(0) }),
  z.object({
    kind: z.literal("orders"),
    invoiceId: z.uuid(),
    /** Each order's id, or its name if it has no id. */
    orders: z.array(requiredText(200)).min(1, "Choose an order.").max(200, "Choose at most 200 orders."),
  }),
  z.object({ kind: z.literal("balance"), currency: currencyField }),
]);
export type CreditSource = z.infer<typeof creditSourceSchema>;

const ticketField = z
  .string()
  .trim()
  .max(500, "Use at most 500 characters.")
  .refine(
    (url) => url === "" || (/^https?:\/\/[!-~]+$/i.test(url) && URL.canParse(url)),
    "Enter a link that begins with https://.",
  );

export const creditFormSchema = z.object({
  method: z.enum(keysOf(CREDIT_NOTE_METHODS), "Choose a credit or a refund."),
  /** Blank if the request is tied to no charge, as for goodwill or a balance. */
  chargeId: z.union([z.literal(""), z.uuid()]).default(""),
  amount: z
    .string()
    .trim()
    .refine((text) => !/^[-−]/.test(text), { error: "Enter the amount without a minus.", abort: true })
    .regex(/^\d{1,12}(\.\d{1,12})?$/, { error: "Enter an amount such as 10.00.", abort: true })
    .regex(/[1-9]/, "Enter an amount above zero."),
  currency: currencyField,
  category: z.enum(keysOf(CREDIT_CATEGORIES), "Choose a reason."),
  note: reasonField,
  ticketUrl: ticketField.default(""),
  /** The days of a base fee to give back, in UTC. `from` is included and `to` is not. */
  days: z.object({ from: dayField, to: dayField }).nullable().default(null),
  /** The name of one share of the charge (the plan or an add-on), if the request is for that share only. */
  share: optionalText(300).optional(),
});
export type CreditForm = z.infer<typeof creditFormSchema>;

export const APPROVAL_LIMIT_CURRENCY = "USD";
export const APPROVAL_LIMIT_DAYS = 30;

const limitField = decimalField(2, "100.00");

/** The approval limits: what each role may give one merchant in 30 days without a second approver. */
export const creditLimitsSchema = z.object({ support: limitField, finance: limitField, admin: limitField });
export type CreditLimits = z.infer<typeof creditLimitsSchema>;

export const adjustmentMatchSchema = z.object({
  /** "refund <credit note id>", "unrequested <charge id>", "proration <charge id>" or "other". */
  verdict: z
    .string("Choose one.")
    .regex(/^((refund|unrequested|proration) [\da-f-]{36}|other)$/, "Choose one."),
  reason: reasonField,
});
