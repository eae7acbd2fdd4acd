// Reads a shop's orders from the Admin API, and converts them to the same types as orders from webhooks.

import { z } from "zod";
import { sumOf } from "@/domain/collections";
import { canonicalOrderName } from "@/domain/orders/order";
import { dateTimeShape, moneyV2Shape } from "@/shopify/graphql";
import { bareId, shopifyGid } from "@/shopify/ids";
import { allPages, connection, nextCursor, PAGE_INFO, updatedSince } from "@/shopify/pages";
import {
  emailShape,
  orderStatusOf,
  type ReportedOrder,
  type ReportedRefund,
} from "@/shopify/webhooks/orders";
import type { Admin } from "./client";

/** Without the scope read_all_orders, Shopify hides orders that are older than this many days. */
export const ORDER_VISIBILITY_DAYS = 60;

const BAG = "{ shopMoney { amount currencyCode } }";
const bag = z.object({ shopMoney: moneyV2Shape }).transform(({ shopMoney }) => shopMoney);
const total = (amounts: { minor: bigint }[]): bigint => sumOf(amounts, ({ minor }) => minor);

const orderShape = z.object({
  id: z.string(),
  name: z.string(),
  createdAt: dateTimeShape,
  updatedAt: dateTimeShape,
  cancelledAt: dateTimeShape.nullable(),
  displayFinancialStatus: z.string().nullable(),
  test: z.boolean(),
  email: emailShape,
  customer: z.object({ id: z.string() }).nullable(),
  taxesIncluded: z.boolean(),
  subtotalPriceSet: bag.nullable(),
  totalPriceSet: bag,
  totalTaxSet: bag.nullable(),
  shippingLines: connection(z.object({ taxLines: z.array(z.object({ priceSet: bag })) })),
  discountCodes: z.array(z.string()),
  tags: z.array(z.string()),
  customAttributes: z.array(z.object({ key: z.string(), value: z.string().nullable() })),
  refunds: z.array(z.object({ id: z.string() })),
});

const ORDER_FIELDS = `id name createdAt updatedAt cancelledAt displayFinancialStatus test email customer { id } taxesIncluded
  subtotalPriceSet ${BAG} totalPriceSet ${BAG} totalTaxSet ${BAG}
  shippingLines(first: 3) { nodes { taxLines { priceSet ${BAG} } } ${PAGE_INFO} }
  discountCodes tags customAttributes { key value } refunds { id }`;

export const ORDER_QUERIES = {
  order: {
    text: `query Order($id: ID!) { order(id: $id) { ${ORDER_FIELDS} } }`,
    data: z.object({ order: orderShape.nullable() }),
  },
  orders: {
    text: `query Orders($query: String!, $after: String) {
      orders(first: 20, after: $after, query: $query, sortKey: ID) {
        nodes {
          ${ORDER_FIELDS}
        }
        ${PAGE_INFO}
      }
    }`,
    data: z.object({ orders: connection(orderShape) }),
  },
  refund: {
    text: `query Refund($id: ID!, $after: String) {
      refund(id: $id) {
        totalRefundedSet ${BAG}
        refundShippingLines(first: 1) { nodes { id } }
        refundLineItems(first: 50, after: $after) { nodes { subtotalSet ${BAG} totalTaxSet ${BAG} } ${PAGE_INFO} }
      }
    }`,
    data: z.object({
      refund: z.object({
        totalRefundedSet: bag,
        refundShippingLines: z.object({ nodes: z.array(z.unknown()) }),
        refundLineItems: connection(z.object({ subtotalSet: bag, totalTaxSet: bag })),
      }),
    }),
  },
};

async function readRefund(admin: Admin, id: string, orderId: string): Promise<ReportedRefund> {
  const page = async (after?: string) => (await admin.request(ORDER_QUERIES.refund, { id, after })).refund;
  const refund = await page();
  const lines = await allPages(refund.refundLineItems, async (after) => (await page(after)).refundLineItems);
  return {
    refundId: bareId(id),
    orderId,
    goods: total(lines.map(({ subtotalSet }) => subtotalSet)),
    goodsTax: total(lines.map(({ totalTaxSet }) => totalTaxSet)),
    isSplit: lines.length + refund.refundShippingLines.nodes.length > 0,
    paidBack: refund.totalRefundedSet,
  };
}

async function report(admin: Admin, node: z.infer<typeof orderShape>): Promise<ReportedOrder> {
  const { shippingLines, totalPriceSet: price, discountCodes, tags, updatedAt } = node;
  const externalId = bareId(node.id);
  const paymentStatus = node.displayFinancialStatus?.toLowerCase();
  const tax = node.totalTaxSet?.minor ?? 0n;
  const shippingTax = total(
    shippingLines.nodes.flatMap(({ taxLines }) => taxLines.map(({ priceSet }) => priceSet)),
  );
  const refunds = [];
  for (const { id } of node.refunds) refunds.push(await readRefund(admin, id, externalId));
  return {
    updatedAt,
    refunds,
    marks: {
      discountCodes,
      tags,
      noteAttributes: node.customAttributes.flatMap(({ key, value }) => (value ? key : [])),
    },
    order: {
      externalId,
      name: canonicalOrderName(node.name),
      placedAt: node.createdAt,
      status: orderStatusOf(paymentStatus, node.cancelledAt),
      test: node.test,
      customerId: node.customer && bareId(node.customer.id),
      customerEmail: node.email,
      referred: null,
      referredAt: null,
      currency: price.currency,
      subtotal: node.subtotalPriceSet?.minor ?? null,
      total: price.minor,
      taxesIncluded: node.taxesIncluded,
      tax,
      goodsTax: shippingLines.pageInfo.hasNextPage || shippingTax > tax ? null : tax - shippingTax,
      refundedTotal: paymentStatus === "refunded" ? price.minor : 0n,
      refundedGoods: null,
    },
  };
}

/** Reads one page of the orders changed since `since`, with the cursor of the next page if there is one. */
export async function readOrders(
  admin: Admin,
  since: Date,
  after: string | null,
): Promise<{ orders: ReportedOrder[]; next: string | null }> {
  const page = (await admin.request(ORDER_QUERIES.orders, { query: updatedSince(since), after })).orders;
  const orders = [];
  for (const node of page.nodes) orders.push(await report(admin, node));
  return { orders, next: nextCursor(page, after) };
}

export async function readOrder(admin: Admin, id: string): Promise<ReportedOrder | null> {
  const { order } = await admin.request(ORDER_QUERIES.order, { id: shopifyGid("Order", id) });
  return order && report(admin, order);
}
