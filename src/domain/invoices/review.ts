// Schemas for the forms with which finance reviews invoices and sets invoice options.

import { z } from "zod";
import {
  countField,
  currencyField,
  decimalField,
  optionalText,
  reasonField,
  requiredText,
  stripThousandsSeparators,
  WHEN_FIELDS_VALID,
} from "@/domain/fields";
import { amountProblem } from "@/domain/money";

export const reasonSchema = z.object({ reason: reasonField });

export const adjustmentSchema = reasonSchema.extend({
  description: requiredText(200),
  amount: z
    .string()
    .trim()
    .overwrite(stripThousandsSeparators)
    .regex(/^-?\d{1,9}(\.\d{1,3})?$/, {
      error: "Enter an amount such as 10.00, or -10.00 to take it off.",
      abort: true,
    })
    .regex(/[1-9]/, "Enter an amount other than zero."),
});

export const voidSchema = reasonSchema.extend({ redraft: z.boolean() });

const limitSchema = z
  .object({ currency: currencyField, amount: decimalField(3, "100.00") })
  .superRefine(({ amount, currency }, check) => {
    const message = amountProblem(amount, currency);
    if (message) check.addIssue({ code: "custom", path: ["amount"], message });
  }, WHEN_FIELDS_VALID);

export const invoiceSettingsSchema = z.object({
  company: z.object({
    name: optionalText(200),
    address: optionalText(500),
    taxId: optionalText(100),
    email: optionalText(254),
  }),
  /** The days to pay and the payment instructions, for merchants who are billed directly. */
  payment: z.object({ days: countField(0, 365), instructions: optionalText(2000) }).optional(),
  /** An invoice with no flags is approved automatically if it is below the amount given for its currency. */
  autoApproveBelow: z
    .array(limitSchema)
    .max(30)
    .refine(
      (limits) => new Set(limits.map(({ currency }) => currency)).size === limits.length,
      "Give each currency once.",
    ),
});

export type InvoiceSettings = Required<z.infer<typeof invoiceSettingsSchema>>;
