import { groupBy } from "@/domain/collections";
import { CustomerMatcher } from "./customers";
import { compareOrders, type Order } from "./order";

export interface RankedOrder {
  order: Order;
  customer: string | null;
  /**
   * The order's position among the customer's orders, from 1. Null for a test, cancelled or unattributed
   * order.
   */
  rank: number | null;
  /**
   * `new`: the customer was referred at or before their first order. `existing`: they were referred later.
   */
  standing: "new" | "existing" | "not_referred";
}

const takesPlace = (order: Order): boolean => !order.test && order.status !== "cancelled";

function standingOf(history: readonly Order[]): RankedOrder["standing"] {
  const real = history.filter((order) => !order.test);
  const referrals = real.filter((order) => order.referred || order.referredAt);
  if (referrals.length === 0) return "not_referred";
  const first = real.find(takesPlace);
  if (!first) return "new";
  // A referred order that was cancelled still shows that the referral had happened.
  const cameFirst = (referral: Order) =>
    (referral.referred && compareOrders(referral, first) <= 0) ||
    (referral.referredAt !== null && referral.referredAt <= first.placedAt);
  return referrals.some(cameFirst) ? "new" : "existing";
}

/** Ranks one customer's orders. `orders` must be every order that the customer has ever placed. */
export function rankCustomer(customer: string | null, orders: readonly Order[]): RankedOrder[] {
  if (customer === null)
    return orders.map((order) => ({ order, customer, rank: null, standing: "not_referred" }));
  const history = orders.toSorted(compareOrders);
  const standing = standingOf(history);
  let places = 0;
  return history.map((order) => ({ order, customer, rank: takesPlace(order) ? ++places : null, standing }));
}

/** Ranks a shop's orders and returns them oldest first. `orders` must hold each customer's whole history. */
export function rankOrders(orders: readonly Order[]): RankedOrder[] {
  const matcher = new CustomerMatcher();
  for (const order of orders) matcher.see(order);
  return [...groupBy(orders, (order) => matcher.customerOf(order))]
    .flatMap(([customer, history]) => rankCustomer(customer, history))
    .sort((a, b) => compareOrders(a.order, b.order));
}
