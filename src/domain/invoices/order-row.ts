import { type Money, money } from "@/domain/money";
import type { FeeReason } from "@/domain/orders/fee-reason";
import { orderLabel } from "@/domain/orders/order";
import { describeWorking } from "./describe-invoice";
import type { PricedOrder } from "./success-fees";

/** An order as an invoice lists it. */
export interface OrderRow {
  label: string;
  externalId: string | null;
  placedAt: Date;
  /** A short pseudonym that tells one customer from another. */
  customer: string | null;
  rank: number | null;
  reason: FeeReason;
  working: string;
  /** In the invoice's currency if the order is charged and convertible, else in its own. */
  base: Money;
  fee: Money | null;
}

export function toOrderRow(priced: PricedOrder, pseudonym: (customer: string) => string): OrderRow {
  const { order, customer, rank, reason, fee } = priced;
  return {
    label: orderLabel(order),
    externalId: order.externalId,
    placedAt: order.placedAt,
    customer: customer && pseudonym(customer),
    rank,
    reason,
    working: describeWorking(priced),
    base: priced.base ?? money(priced.working.base, order.currency),
    fee,
  };
}
