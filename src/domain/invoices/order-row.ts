import { type Money, money } from "@/domain/money";
import type { FeeReason } from "@/domain/orders/fee-reason";
import { orderLabel } from "@/domain/orders/order";
import { describeBaseCalculation } from "./describe-invoice";
import type { PricedOrder } from "./success-fees";

/** An order as an invoice lists it. */
export interface OrderRow {
  label: string;
  externalId: string | null;
  placedAt: Date;
  /** A short pseudonym that tells customers apart without identifying them. */
  customer: string | null;
  rank: number | null;
  reason: FeeReason;
  working: string;
  /**
   * In the invoice's currency if the order is charged and no rate is missing, otherwise in the order's
   * currency.
   */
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
    working: describeBaseCalculation(priced),
    base: priced.base ?? money(priced.working.base, order.currency),
    fee,
  };
}
