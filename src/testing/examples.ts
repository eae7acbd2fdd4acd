// Made-up orders and terms for tests, with everything that a story does not mention filled in.
import { parseMoney } from "@/domain/money";
import type { Order } from "@/domain/orders/order";
import type { Terms } from "@/domain/plans/terms";

export const at = (time: string) => new Date(time.length === 10 ? `${time}T00:00:00Z` : time);
export const usd = (amount: string) => parseMoney(amount, "USD");

export const growth: Terms = {
  currency: "USD",
  baseFee: "59",
  interval: "thirty_days",
  trialDays: 7,
  successFee: { rate: "3.5", firstOrders: 3 },
  allowances: [],
  cap: { amount: "500", description: "Success fees" },
  features: [],
};

let lastId = 0;

/** A paid, referred order of 100.00 USD. Amounts are given as decimals. */
export function anOrder({ placedAt = "2026-03-20", currency = "USD", ...facts } = {}): Order {
  const amounts = {
    subtotal: "100.00",
    total: null,
    tax: "0",
    goodsTax: null,
    refundedTotal: "0",
    refundedGoods: null,
  };
  const order = {
    externalId: String(++lastId),
    name: null,
    status: "paid",
    test: false,
    customerId: "customer-1",
    customerEmail: null,
    referred: true,
    referredAt: null,
    taxesIncluded: false,
    ...amounts,
    ...facts,
    placedAt: at(placedAt),
    currency,
  };
  for (const field of Object.keys(amounts)) order[field] &&= parseMoney(order[field], currency).minor;
  return order;
}
