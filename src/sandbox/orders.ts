// Shoppers' orders and refunds: their webhooks, and the same in the shapes of the Admin API.

import Big from "big.js";
import { money, paged } from "./queries";
import { check, DAY, gid, isoTime, nextId, type ShopOrder, UserError, type Visit } from "./state";
import { announce, numeric } from "./webhooks";

export const shopperOf = (number: number) => ({
  id: numeric(String(number)),
  email: `shopper-${number}@demo.example`,
});

const priceSet = (amount: string, currency: string) => ({ shop_money: { amount, currency_code: currency } });

function statusOf({ refunds, subtotal, isUnpaid }: ShopOrder): string {
  if (isUnpaid) return "PENDING";
  if (refunds.length === 0) return "PAID";
  return refunds.reduce((sum, { goods }) => sum.plus(goods), new Big(0)).gte(subtotal)
    ? "REFUNDED"
    : "PARTIALLY_REFUNDED";
}

export function placeOrder(
  visit: Visit,
  {
    shopper,
    subtotal,
    discountCode,
    isUnpaid,
    note,
  }: Pick<ShopOrder, "shopper" | "subtotal" | "discountCode" | "isUnpaid" | "note">,
): ShopOrder {
  const { shop, now } = visit;
  const id = nextId(shop);
  const order = {
    id,
    name: `#S${shop.lastId}`,
    shopper,
    subtotal,
    discountCode,
    isUnpaid,
    note,
    createdAt: now,
    updatedAt: now,
    refunds: [],
  };
  shop.orders = [...(shop.orders ?? []), order];
  announceOrder(visit, "orders/create", order);
  return order;
}

function announceOrder(visit: Visit, topic: string, order: ShopOrder): void {
  const { shop, now } = visit;
  const { id, name, shopper, subtotal, discountCode } = order;
  announce(visit, topic, {
    id: numeric(id),
    admin_graphql_api_id: gid("Order", id),
    name,
    created_at: isoTime(order.createdAt),
    updated_at: isoTime(now),
    financial_status: statusOf(order).toLowerCase(),
    test: false,
    email: shopperOf(shopper).email,
    customer: shopperOf(shopper),
    taxes_included: false,
    subtotal_price_set: priceSet(subtotal, shop.currency),
    total_price_set: priceSet(subtotal, shop.currency),
    shipping_lines: [],
    discount_codes: discountCode ? [{ code: discountCode }] : [],
  });
}

export function refundOrder(visit: Visit, goods: string): void {
  const { shop, now } = visit;
  const order = shop.orders?.at(-1);
  if (!order) throw new UserError("No order has been placed at the sandbox.");
  const id = nextId(shop);
  order.refunds.push({ id, goods });
  order.updatedAt = now;
  announce(visit, "refunds/create", {
    id: numeric(id),
    order_id: numeric(order.id),
    refund_line_items: [
      { subtotal_set: priceSet(goods, shop.currency), total_tax_set: priceSet("0.00", shop.currency) },
    ],
    transactions: [{ kind: "refund", status: "success", amount: goods, currency: shop.currency }],
  });
}

export function orderRoot({ shop, now }: Visit) {
  const bag = (amount: string) => ({
    shopMoney: money(amount, shop.currency),
    presentmentMoney: money(amount, shop.currency),
  });
  const visible = (shop.orders ?? []).filter(
    ({ createdAt }) => shop.readsAllOrders || createdAt >= now - 60 * DAY,
  );
  const none = paged([], () => null);
  const view = (order: ShopOrder) => ({
    id: gid("Order", order.id),
    name: order.name,
    createdAt: isoTime(order.createdAt),
    updatedAt: isoTime(order.updatedAt),
    displayFinancialStatus: statusOf(order),
    note: order.note,
    canMarkAsPaid: Boolean(order.isUnpaid),
    totalOutstandingSet: bag(order.isUnpaid ? order.subtotal : "0"),
    test: false,
    email: shopperOf(order.shopper).email,
    customer: { id: gid("Customer", String(order.shopper)) },
    taxesIncluded: false,
    subtotalPriceSet: bag(order.subtotal),
    totalPriceSet: bag(order.subtotal),
    shippingLines: none,
    discountCodes: order.discountCode ? [order.discountCode] : [],
    tags: [],
    customAttributes: [],
    refunds: order.refunds.map(({ id }) => ({ id: gid("Refund", id) })),
  });
  return {
    orders({ query, ...paging }: { query?: string; reverse: boolean }) {
      const since = Date.parse(/^updated_at:>='(.+)'$/.exec(query ?? "")?.[1] ?? "");
      if (Number.isNaN(since)) throw new Error("The sandbox knows only the filter updated_at:>='TIME'");
      return paged(
        visible.filter(({ updatedAt }) => updatedAt >= since),
        view,
      )(paging);
    },
    order: (wanted: { id: string }) =>
      visible.filter(({ id }) => gid("Order", id) === wanted.id).map(view)[0],
    refund(wanted: { id: string }) {
      const refund = visible
        .flatMap(({ refunds }) => refunds)
        .find(({ id }) => gid("Refund", id) === wanted.id);
      return (
        refund && {
          id: wanted.id,
          totalRefundedSet: bag(refund.goods),
          refundShippingLines: none,
          refundLineItems: paged([refund], ({ goods }) => ({
            subtotalSet: bag(goods),
            totalTaxSet: bag("0"),
          })),
        }
      );
    },
  };
}

export function orderMutations(visit: Visit) {
  const change = (id: string, edit: (order: ShopOrder) => void) => {
    const order = visit.shop.orders?.find((each) => gid("Order", each.id) === id);
    check(order, "Order does not exist");
    edit(order);
    order.updatedAt = visit.now;
    announceOrder(visit, "orders/updated", order);
    return { order: { id } };
  };
  return {
    orderMarkAsPaid: ({ input }: { input: { id: string } }) =>
      change(input.id, (order) => {
        check(order.isUnpaid, "Order cannot be marked as paid.");
        order.isUnpaid = false;
      }),
    orderUpdate: ({ input }: { input: { id: string; note: string } }) =>
      change(input.id, (order) => {
        order.note = input.note;
      }),
  };
}
