import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { describeLine } from "@/domain/invoices/describe-invoice";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { type Money, toDecimal } from "@/domain/money";
import { GATE_REASONS } from "@/domain/usage/usage";
import { previewInvoice } from "@/server/books/invoices";
import {
  appOrder,
  appReferral,
  NATIVE_ORDER_SCHEMAS,
  ordersResult,
  recordAppOrders,
  recordNativeOrders,
  recordReferral,
} from "@/server/metering/orders";
import {
  checkAndCountUsage,
  gateRequest,
  recordUsage,
  releaseUnits,
  usageEvent,
  usageResult,
} from "@/server/metering/usage";
import { type Endpoint, endpoint } from "./endpoint";

const MAX_BATCH = 1000;

/**
 * Returns the schema of a batch. It accepts any item, so that an invalid item is rejected alone and does not
 * fail the whole batch.
 */
const batchOf = (item: z.ZodType) =>
  z
    .array(z.union([z.unknown().describe("Anything else is rejected as invalid"), item]))
    .describe("Up to 1,000");

function withinLimit(items: unknown[]): unknown[] {
  if (items.length > MAX_BATCH)
    throw new Refusal("too_large", "A batch holds at most 1,000 items. Split it into smaller batches.");
  return items;
}

const amount = z.string().nullable().describe("A decimal. Null while an exchange rate is missing");
const decimalOf = (value: Money | null | undefined) => (value ? toDecimal(value) : null);

export const METERING_ENDPOINTS: Endpoint[] = [
  endpoint({
    method: "POST",
    path: "merchants/{domain}/gate",
    summary: "Ask whether units may be used, and count them if so",
    body: gateRequest,
    answer: z.object({
      allowed: z.boolean(),
      reason: z.enum(GATE_REASONS),
      used: z.number(),
      limit: z.number(),
      overage: z.number(),
    }),
    run: (ctx, { domain, body }) => checkAndCountUsage(ctx, { ...body, domain }),
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/gate/release",
    summary: "Give back the units of work that failed",
    body: z.object({ key: idempotencyKeyField }),
    answer: z.object({ released: z.boolean() }),
    run: async (ctx, { merchantId, body }) => ({
      released: await releaseUnits(ctx, await merchantId(), body.key),
    }),
  }),
  endpoint({
    method: "POST",
    path: "usage",
    summary: "Record usage that has happened",
    body: z.object({ events: batchOf(usageEvent) }),
    answer: usageResult,
    run: (ctx, { body }) => recordUsage(ctx, withinLimit(body.events)),
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/orders",
    summary: "Record orders, or their new state",
    body: z.object({ orders: batchOf(appOrder) }),
    answer: ordersResult,
    run: async (ctx, { merchantId, body }) =>
      recordAppOrders(ctx, await merchantId(), withinLimit(body.orders)),
  }),
  ...(["woocommerce", "bigcommerce"] as const).map((platform) =>
    endpoint({
      method: "POST",
      path: `merchants/{domain}/orders/${platform}`,
      summary: `Record orders in ${PLATFORMS[platform]}'s own JSON`,
      body: z.object({ orders: batchOf(NATIVE_ORDER_SCHEMAS[platform]) }),
      answer: ordersResult,
      run: async (ctx, { merchantId, body }) =>
        recordNativeOrders(ctx, await merchantId(), platform, withinLimit(body.orders)),
    }),
  ),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/referrals",
    summary: "Record when a customer was referred",
    body: appReferral,
    answer: z.object({ recorded: z.literal(true) }),
    async run(ctx, { merchantId, body: { customer, referredAt } }) {
      await recordReferral(ctx, await merchantId(), {
        customerId: customer.id ?? null,
        customerEmail: customer.email ?? null,
        referredAt,
      });
      return { recorded: true as const };
    },
  }),
  endpoint({
    method: "GET",
    path: "merchants/{domain}/invoices/preview",
    summary: "The open period's invoice so far",
    answer: z.object({
      periodStart: z.iso.datetime(),
      periodEnd: z.iso.datetime(),
      currency: z.string(),
      lines: z.array(
        z.object({
          kind: z.enum(["base_fee", "success_fee", "overage", "add_on", "proration"]),
          title: z.string(),
          detail: z.string(),
          amount,
        }),
      ),
      total: amount,
      inAdvance: amount,
      inArrears: amount,
    }),
    async run(ctx, { merchantId }) {
      const { period, currency, lines, totals } = (
        await previewInvoice(ctx, { merchantId: await merchantId() })
      ).invoice;
      return {
        periodStart: period.start.toISOString(),
        periodEnd: period.end.toISOString(),
        currency,
        lines: lines.map((line) => ({
          kind: line.kind,
          ...describeLine(line),
          amount: decimalOf(line.amount),
        })),
        total: decimalOf(totals?.total),
        inAdvance: decimalOf(totals?.inAdvance),
        inArrears: decimalOf(totals?.inArrears),
      };
    },
  }),
];
