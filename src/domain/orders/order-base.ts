import { proportion } from "@/domain/rounding";
import type { Order } from "./order";

/** The steps that give an order's base, in minor units of its currency: stated − tax − refunded = base. */
export interface BaseCalculation {
  stated: bigint;
  /** True if the source gave no subtotal, so the total was used and the base may include shipping and tax. */
  totalUsed: boolean;
  tax: bigint;
  refunded: bigint;
  base: bigint;
}

const atMost = (amount: bigint, limit: bigint): bigint => (amount < limit ? amount : limit);

function refundedShare(order: Order, goods: bigint): bigint {
  if (order.refundedGoods !== null) return order.refundedGoods;
  const paid = order.total ?? order.subtotal ?? 0n;
  return paid === 0n ? 0n : proportion(goods, order.refundedTotal, paid);
}

/**
 * Calculates the base of an order's success fee: the goods after discounts, less included tax and refunds.
 */
export function orderBase(order: Order): BaseCalculation {
  const stated = order.subtotal ?? order.total ?? 0n;
  const tax = order.taxesIncluded ? atMost(order.goodsTax ?? order.tax, stated) : 0n;
  const goods = stated - tax;
  const refunded = atMost(refundedShare(order, goods), goods);
  return { stated, totalUsed: order.subtotal === null, tax, refunded, base: goods - refunded };
}
