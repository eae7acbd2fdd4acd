// Shoppers' orders and refunds, as webhooks and in the shapes of the Admin API.

import Big from "big.js";
import { money, paged, sinceIn } from "./queries";
import { check, DAY, gid, isoTime, nextId, type ShopOrder, UserError, type Visit } from "./state";
import { announce, numeric } from "./webhooks";

export const shopperOf = (number: number) => ({
  id: numeric(String(number)),
  // The address has a capital letter, as addresses that people type often do.
  email: `Shopper-${number}@demo.example`,
});

const priceSet = (amount: string, currency: string) => ({ shop_money: { amount, currency_code: currency } });

function statusOf({ refunds, subtotal, isUnpaid, deferral }: ShopOrder): string {
  if (isUnpaid) return Number(deferral?.deposit) > 0 ? "PARTIALLY_PAID" : "PENDING";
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
    deferral,
  }: Pick<ShopOrder, "shopper" | "subtotal" | "discountCode" | "isUnpaid" | "note" | "deferral">,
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
    deferral,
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

export const outstandingOf = ({ isUnpaid, subtotal, deferral }: ShopOrder): string =>
  isUnpaid ? new Big(subtotal).minus(deferral?.deposit ?? 0).toFixed() : "0";

function deferralView({ id, deferral, isUnpaid, updatedAt }: ShopOrder, hasCard: boolean) {
  const schedule = deferral?.dueAt && {
    id,
    dueAt: isoTime(deferral.dueAt),
    completedAt: isUnpaid ? null : isoTime(updatedAt),
  };
  return {
    paymentTerms: schedule ? { paymentSchedules: paged([schedule], (each) => each) } : null,
    paymentCollectionDetails: {
      additionalPaymentCollectionUrl: `https://checkout.example/pay/${id}`,
      vaultedPaymentMethods: deferral && hasCard ? [{ id: gid("PaymentMandate", id) }] : [],
    },
    lineItems: paged(
      (deferral?.planIds ?? []).map((planId) => ({ id: planId })),
      (plan) => ({ sellingPlan: { sellingPlanId: gid("SellingPlan", plan.id) } }),
    ),
  };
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
    totalOutstandingSet: bag(outstandingOf(order)),
    ...deferralView(order, shop.store.cards[order.shopper] !== "none"),
    test: false,
    email: shopperOf(order.shopper).email,
    customer: { id: gid("Customer", String(order.shopper)) },
    taxesIncluded: false,
    subtotalPriceSet: bag(order.subtotal),
    totalPriceSet: bag(order.subtotal),
    shippingLines: none,
    discountCodes: order.discountCode ? [order.discountCode] : [],
    tags: order.tags ?? [],
    customAttributes: [],
    refunds: order.refunds.map(({ id }) => ({ id: gid("Refund", id) })),
  });
  return {
    orders({ query, ...paging }: { query?: string; reverse: boolean }) {
      const isWanted = ({ updatedAt, isUnpaid }: ShopOrder) =>
        updatedAt >= sinceIn(query) && (isUnpaid || !query?.includes("financial_status:pending"));
      return paged(visible.filter(isWanted), view)(paging);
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

export function changeOrder(visit: Visit, order: ShopOrder, change: Partial<ShopOrder>): void {
  announceOrder(visit, "orders/updated", Object.assign(order, change, { updatedAt: visit.now }));
}

export function orderMutations(visit: Visit) {
  const change = (id: string, changeOf: (order: ShopOrder) => Partial<ShopOrder>) => {
    const order = visit.shop.orders?.find((each) => gid("Order", each.id) === id);
    check(order, "Order does not exist");
    changeOrder(visit, order, changeOf(order));
    return { order: { id }, node: { __typename: "Order", id } };
  };
  return {
    orderMarkAsPaid: ({ input }: { input: { id: string } }) =>
      change(input.id, ({ isUnpaid }) => {
        check(isUnpaid, "Order cannot be marked as paid.");
        return { isUnpaid: false };
      }),
    orderUpdate: ({ input }: { input: { id: string; note: string } }) =>
      change(input.id, () => ({ note: input.note })),
    tagsAdd: ({ id, tags }: { id: string; tags: string[] }) =>
      change(id, (order) => ({ tags: [...new Set([...(order.tags ?? []), ...tags])] })),
  };
}
