import { formatMoney, money } from "@/domain/money";
import { formatTime } from "@/domain/time";
import type { Order } from "./order";

function factsOf(order: Order): Record<string, string> {
  const amount = (minor: bigint | null) =>
    minor === null ? "none" : formatMoney(money(minor, order.currency));
  const flag = (value: boolean | null) => (value === null ? "not stated" : value ? "yes" : "no");
  return {
    Id: order.externalId ?? "none",
    Name: order.name ?? "none",
    Placed: formatTime(order.placedAt),
    Status: order.status,
    Subtotal: amount(order.subtotal),
    Total: amount(order.total),
    Tax: amount(order.tax),
    "Tax on goods": amount(order.goodsTax),
    "Taxes included": flag(order.taxesIncluded),
    Refunded: amount(order.refundedTotal),
    "Refunded goods": amount(order.refundedGoods),
    Referred: flag(order.referred),
    "Referred at": order.referredAt ? formatTime(order.referredAt) : "not stated",
    Test: flag(order.test),
  };
}

/**
 * Describes how an order changed, as in "Status: from unpaid to paid; Refunded: from 0.00 USD to 55.00 USD".
 */
export function describeOrderChange(before: Order, after: Order): string {
  const [old, current] = [factsOf(before), factsOf(after)];
  const changes = Object.keys(old)
    .filter((label) => old[label] !== current[label])
    .map((label) => `${label}: from ${old[label]} to ${current[label]}`);
  if (before.customerId !== after.customerId || before.customerEmail !== after.customerEmail)
    changes.push("Customer details");
  return changes.join("; ") || "Time placed, by under a minute";
}
