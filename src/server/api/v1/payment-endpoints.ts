import { z } from "zod";
import { idempotencyKeyField } from "@/domain/fields";
import { lastDayToPay } from "@/domain/invoices/derived-values";
import { money, toDecimal } from "@/domain/money";
import { orderPaymentSchema } from "@/domain/payments/forms";
import { PAYMENT_STATUSES } from "@/domain/payments/payment-state";
import { isoDay } from "@/domain/time";
import { openOrderPayment } from "@/server/books/payments";
import type { Payment } from "@/server/platform/generated/client";
import { type Endpoint, endpoint } from "./endpoint";

const amount = z.string().describe("A decimal");

const paymentResource = z.object({
  reference: z.string().describe("What the payer quotes, and the provider's events name"),
  status: z.enum(PAYMENT_STATUSES),
  currency: z.string(),
  expected: amount,
  received: amount,
  late: z.boolean().describe("Some of it came after the expiry"),
  orderId: z.string().nullable().describe("Null for the payment of an invoice"),
  expiresAt: z.iso.datetime().nullable(),
  dueOn: z.iso.date().nullable().describe("An invoice's last day to pay"),
});

function toPayment(
  payment: Payment & { invoice?: { dueAt: Date | null } | null },
): z.infer<typeof paymentResource> {
  const { reference, status, currency, orderId, invoice } = payment;
  return {
    reference,
    status,
    currency,
    orderId,
    expected: toDecimal(money(payment.expected, currency)),
    received: toDecimal(money(payment.received, currency)),
    late: payment.isLate,
    expiresAt: payment.expiresAt?.toISOString() ?? null,
    dueOn: invoice ? isoDay(lastDayToPay(invoice)) : null,
  };
}

export const PAYMENT_ENDPOINTS: Endpoint[] = [
  endpoint({
    method: "POST",
    path: "merchants/{domain}/payments",
    summary: "Expect a payment for what is outstanding on an order in the merchant's Shopify store",
    body: orderPaymentSchema.extend({ key: idempotencyKeyField }),
    answer: paymentResource,
    run: async (ctx, { merchantId, body }) =>
      toPayment(await openOrderPayment(ctx, { ...body, merchantId: await merchantId() })),
  }),
  endpoint({
    method: "GET",
    path: "merchants/{domain}/payments",
    summary: "List the latest 250 payments for the merchant's invoices or orders, newest first",
    answer: z.object({ payments: z.array(paymentResource) }),
    async run({ db }, { merchantId }) {
      const payments = await db.payment.findMany({
        where: { merchantId: await merchantId() },
        include: { invoice: { select: { dueAt: true } } },
        orderBy: { id: "desc" },
        take: 250,
      });
      return { payments: payments.map(toPayment) };
    },
  }),
];
