// Parses orders and refunds from webhook bodies. Numbers arrive here as strings, and an order's amounts are
// read in the shop's currency.

import { z } from "zod";
import { addUp } from "@/domain/collections";
import { isCurrency } from "@/domain/currency";
import { canonicalOrderName, type Order, type OrderStatus } from "@/domain/orders/order";
import type { ReferralSignals } from "@/domain/orders/referral-rule";
import type { Refund } from "@/domain/orders/refunds";
import { nearestMoney } from "@/domain/rounding";
import { dateTimeShape } from "@/shopify/graphql";
import { bareId } from "@/shopify/ids";

export const idShape = z.string().regex(/^\d{1,30}$/);
const decimal = z.string().regex(/^-?\d{1,15}(\.\d+)?$/);
const list = <Item>(item: z.ZodType<Item>) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const shopMoney = z
  .object({ shop_money: z.object({ amount: decimal, currency_code: z.string().refine(isCurrency) }) })
  .transform(({ shop_money }) => nearestMoney(shop_money.amount, shop_money.currency_code));

const identified = { id: idShape, admin_graphql_api_id: z.string().nullish() };

/**
 * Prefers the global id: it is a string, so it keeps every digit even if the numeric id was rounded in
 * transit.
 */
const idOf = ({ id, admin_graphql_api_id }: { id: string; admin_graphql_api_id?: string | null }): string =>
  admin_graphql_api_id ? bareId(admin_graphql_api_id) : id;

export interface ReportedRefund extends Omit<Refund, "total"> {
  refundId: string;
  orderId: string;
  /** What went back to the shopper, in the currency that they paid in. */
  paidBack: { minor: bigint; currency: string } | null;
}

export const refundShape = z
  .object({
    ...identified,
    order_id: idShape,
    refund_line_items: list(z.object({ subtotal_set: shopMoney, total_tax_set: shopMoney })),
    refund_shipping_lines: list(z.unknown()),
    order_adjustments: list(z.object({ kind: z.string().nullish() })),
    transactions: list(
      z.object({ kind: z.string(), status: z.string(), amount: decimal, currency: z.string() }),
    ),
  })
  .transform((refund): ReportedRefund => {
    const lines = refund.refund_line_items;
    const paid = refund.transactions.filter(
      ({ kind, status }) => kind === "refund" && (status === "success" || status === "pending"),
    );
    const currency = paid[0]?.currency;
    return {
      refundId: idOf(refund),
      orderId: refund.order_id,
      goods: addUp(lines.map(({ subtotal_set }) => subtotal_set.minor)),
      goodsTax: addUp(lines.map(({ total_tax_set }) => total_tax_set.minor)),
      isSplit:
        lines.length + refund.refund_shipping_lines.length > 0 ||
        refund.order_adjustments.some(({ kind }) => kind === "shipping_refund"),
      paidBack: currency
        ? { currency, minor: addUp(paid.map(({ amount }) => nearestMoney(amount, currency).minor)) }
        : null,
    };
  });

export const emailShape = z
  .string()
  .trim()
  .toLowerCase()
  .nullish()
  .transform((email) => email || null);

export interface ReportedOrder {
  order: Order;
  updatedAt: Date;
  refunds: ReportedRefund[];
  marks: ReferralSignals;
}

const PAID = ["paid", "partially_refunded", "refunded"];

/**
 * Derives an order's status from its cancellation time and Shopify's financial status, given in lower case.
 */
export function orderStatusOf(
  paymentStatus: string | null | undefined,
  cancelledAt: Date | null | undefined,
): OrderStatus {
  if (cancelledAt || paymentStatus === "voided") return "cancelled";
  return PAID.includes(paymentStatus ?? "") ? "paid" : "unpaid";
}

export const orderShape = z
  .object({
    ...identified,
    name: z.string().max(200).nullish(),
    created_at: dateTimeShape,
    updated_at: dateTimeShape,
    cancelled_at: dateTimeShape.nullish(),
    financial_status: z.string().nullish(),
    test: z.boolean().nullish(),
    email: emailShape,
    customer: z.object({ ...identified, email: emailShape }).nullish(),
    taxes_included: z.boolean().nullish(),
    subtotal_price_set: shopMoney.nullish(),
    total_price_set: shopMoney,
    total_tax_set: shopMoney.nullish(),
    shipping_lines: z.array(z.object({ tax_lines: list(z.object({ price_set: shopMoney })) })).nullish(),
    refunds: list(refundShape),
    discount_codes: list(z.object({ code: z.string().nullish() })),
    tags: z.string().nullish(),
    note_attributes: list(z.object({ name: z.string().nullish(), value: z.unknown() })),
  })
  .transform((body): ReportedOrder => {
    const { customer, refunds, financial_status: paymentStatus, total_price_set: price } = body;
    const tax = body.total_tax_set?.minor ?? 0n;
    const shippingTax =
      body.shipping_lines &&
      addUp(
        body.shipping_lines.flatMap(({ tax_lines }) => tax_lines.map(({ price_set }) => price_set.minor)),
      );

    const order: Order = {
      externalId: idOf(body),
      name: body.name ? canonicalOrderName(body.name) : null,
      placedAt: body.created_at,
      status: orderStatusOf(paymentStatus, body.cancelled_at),
      test: body.test ?? false,
      customerId: customer ? idOf(customer) : null,
      customerEmail: body.email ?? customer?.email ?? null,
      referred: null,
      referredAt: null,
      currency: price.currency,
      subtotal: body.subtotal_price_set?.minor ?? null,
      total: price.minor,
      taxesIncluded: body.taxes_included ?? false,
      tax,
      goodsTax: typeof shippingTax === "bigint" && shippingTax <= tax ? tax - shippingTax : null,
      refundedTotal: paymentStatus === "refunded" ? price.minor : 0n,
      refundedGoods: null,
    };
    return {
      order,
      updatedAt: body.updated_at,
      marks: {
        discountCodes: body.discount_codes.flatMap(({ code }) => code ?? []),
        tags: body.tags?.split(",") ?? [],
        noteAttributes: body.note_attributes.flatMap(({ name, value }) => (value && name ? name : [])),
      },
      refunds: refunds.map((refund) => ({ ...refund, orderId: idOf(body) })),
    };
  });
