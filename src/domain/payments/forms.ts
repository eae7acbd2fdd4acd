import { z } from "zod";
import { keysOf } from "@/domain/collections";
import {
  countField,
  currencyField,
  dayField,
  decimalField,
  optionalText,
  reasonField,
  requiredText,
  shopifyIdField,
  timeField,
  WHEN_FIELDS_VALID,
} from "@/domain/fields";
import { amountProblem } from "@/domain/money";

// Schemas for what staff, the app and a payment provider submit about a payment.

const amountField = decimalField(3, "97.50").refine(
  (amount) => amount !== "0",
  "Enter an amount above zero.",
);

const referenceField = requiredText(100).toUpperCase();

export const transferSchema = z.object({
  amount: amountField,
  receivedOn: dayField,
  bankReference: requiredText(200),
});

export const OVERPAYMENT_OUTCOMES = {
  balance: "Keep it as the merchant's balance",
  refund: "Record a refund",
} as const;

export const overpaymentSchema = z.object({
  outcome: z.enum(keysOf(OVERPAYMENT_OUTCOMES)),
  amount: amountField,
  reason: reasonField,
});

/** Matches a provider's event to the payment with this reference. A blank reference sets the event aside. */
export const eventMatchSchema = z.object({ reference: optionalText(100).toUpperCase(), reason: reasonField });

export const orderPaymentSchema = z.object({
  orderId: shopifyIdField("order"),
  expiresAfterHours: countField(1, 8760).default(72),
});

const commonEventFields = { id: requiredText(200), reference: referenceField, occurredAt: timeField };

export const providerEventSchema = z.discriminatedUnion("type", [
  z.object({ ...commonEventFields, type: z.enum(["pending", "failed", "expired"]) }),
  z
    .object({
      ...commonEventFields,
      type: z.literal("received"),
      transferId: requiredText(200),
      amount: amountField,
      currency: currencyField,
    })
    .superRefine(({ amount, currency }, check) => {
      const message = amountProblem(amount, currency);
      if (message) check.addIssue({ code: "custom", path: ["amount"], message });
    }, WHEN_FIELDS_VALID),
]);

export type ProviderEvent = z.infer<typeof providerEventSchema>;
