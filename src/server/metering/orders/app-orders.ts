// The orders and referrals that the app sends through the API.

import { z } from "zod";
import { Refusal } from "@/domain/errors";
import {
  currencyField,
  decimalField,
  emailField,
  requiredText,
  timeField,
  WHEN_FIELDS_VALID,
} from "@/domain/fields";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { amountProblem, parseMoney } from "@/domain/money";
import { canonicalOrderName } from "@/domain/orders/order";
import { addDays } from "@/domain/time";
import { loadMerchant } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import { LONG_TRANSACTION } from "@/server/platform/db";
import { invalidItemRejection } from "@/server/platform/explain-error";
import { bareId } from "@/shopify/ids";
import { orderStatusOf } from "@/shopify/webhooks/orders";
import { bigCommerceOrder } from "./bigcommerce-order";
import { nativeId } from "./native-fields";
import { type IncomingOrder, recordOrder } from "./record-order";
import { wooCommerceOrder } from "./woocommerce-order";

const id = requiredText(200).overwrite((text) => (text.startsWith("gid://") ? bareId(text) : text));
const amount = decimalField(3, "100.00").nullish();
const customer = z.object({ id: id.nullish(), email: emailField.nullish() });
const AMOUNTS = ["subtotal", "total", "tax", "refundedTotal", "refundedGoods"] as const;

export const appReferral = z.object({
  customer: customer.refine((given) => given.id || given.email, "Give an id or an e-mail address."),
  referredAt: timeField,
});

export const appOrder = z
  .object({
    id,
    name: requiredText(200).nullish(),
    customer: customer.nullish(),
    placedAt: timeField,
    updatedAt: timeField.nullish().describe("Without it, an order never goes back from paid or refunded"),
    currency: currencyField,
    subtotal: amount.describe("After discounts, before shipping"),
    total: amount,
    tax: amount,
    taxesIncluded: z.boolean().default(false),
    refundedTotal: amount.describe("All that has gone back so far"),
    refundedGoods: amount.describe("The goods among that, without tax"),
    status: z.enum([
      "paid",
      "unpaid",
      "pending",
      "authorized",
      "partially_paid",
      "partially_refunded",
      "refunded",
      "cancelled",
      "voided",
    ]),
    test: z.boolean().default(false),
    referred: z.boolean().nullish(),
  })
  .superRefine((order, check) => {
    const refuse = (field: string, message: string) =>
      check.addIssue({ code: "custom", path: [field], message });
    if (!order.subtotal && !order.total) refuse("subtotal", "Give a subtotal or a total.");
    if (order.status === "partially_refunded" && !order.refundedTotal && !order.refundedGoods)
      refuse("refundedTotal", "Say how much was refunded.");
    for (const field of AMOUNTS) {
      const problem = amountProblem(order[field] ?? "0", order.currency);
      if (problem) refuse(field, problem);
    }
  }, WHEN_FIELDS_VALID);

export const ordersResult = z.object({
  accepted: z.number().describe("New or changed"),
  duplicates: z.number().describe("Known already, or out of date"),
  rejected: z.array(
    z.object({ id: z.string().nullable(), code: z.enum(["invalid", "in_future"]), message: z.string() }),
  ),
});

function toIncomingOrder(sent: z.infer<typeof appOrder>): IncomingOrder {
  const { currency, status, placedAt, test, taxesIncluded } = sent;
  const [subtotal = null, total = null, tax, refundedTotal, refundedGoods = null] = AMOUNTS.map((field) => {
    const decimal = sent[field];
    return decimal ? parseMoney(decimal, currency).minor : null;
  });
  const isFullyRefunded = status === "refunded";
  return {
    updatedAt: sent.updatedAt ?? null,
    refunds: [],
    order: {
      currency,
      placedAt,
      test,
      taxesIncluded,
      subtotal,
      total,
      externalId: sent.id,
      name: sent.name ? canonicalOrderName(sent.name) : null,
      status: status === "cancelled" ? status : orderStatusOf(status, null),
      customerId: sent.customer?.id ?? null,
      customerEmail: sent.customer?.email ?? null,
      referred: sent.referred ?? null,
      referredAt: null,
      tax: tax ?? 0n,
      goodsTax: null,
      refundedTotal: (isFullyRefunded ? (total ?? subtotal) : refundedTotal) ?? 0n,
      refundedGoods: isFullyRefunded ? null : refundedGoods,
    },
  };
}

/**
 * Validates and records a batch of orders. An invalid order is rejected, and the other orders are still
 * recorded.
 */
export function recordAppOrders(
  services: Services,
  merchantId: string,
  sent: readonly unknown[],
  format: z.ZodType<IncomingOrder> = appOrder.transform(toIncomingOrder),
): Promise<z.infer<typeof ordersResult>> {
  const now = services.clock.now();
  return services.db.$transaction(async (tx) => {
    const result: z.infer<typeof ordersResult> = { accepted: 0, duplicates: 0, rejected: [] };
    for (const each of sent) {
      const { data, error } = format.safeParse(each);
      if (error)
        result.rejected.push({
          id: z.object({ id: nativeId }).safeParse(each).data?.id ?? null,
          ...invalidItemRejection(error),
        });
      else if (data.order.placedAt > addDays(now, 1))
        result.rejected.push({
          id: data.order.externalId,
          code: "in_future",
          message: "The order is dated more than a day in the future. Check the time at which it was placed.",
        });
      else {
        const effect = await recordOrder(tx, services, merchantId, data, now);
        result[effect === "added" || effect === "changed" ? "accepted" : "duplicates"]++;
      }
    }
    return result;
  }, LONG_TRANSACTION);
}

/** The schema of each platform's own order JSON, which the app may forward unchanged. */
export const NATIVE_ORDER_SCHEMAS = { woocommerce: wooCommerceOrder, bigcommerce: bigCommerceOrder };

/** Records orders in a platform's own JSON format. Refuses a merchant who is on another platform. */
export async function recordNativeOrders(
  services: Services,
  merchantId: string,
  platform: keyof typeof NATIVE_ORDER_SCHEMAS,
  sent: readonly unknown[],
): Promise<z.infer<typeof ordersResult>> {
  const merchant = await loadMerchant(services.db, merchantId);
  if (merchant.platform !== platform)
    throw new Refusal("conflict", `This store is on ${PLATFORMS[merchant.platform]}.`);
  return recordAppOrders(services, merchantId, sent, NATIVE_ORDER_SCHEMAS[platform]);
}
