import { sumOf } from "@/domain/collections";
import type { Order } from "./order";

/** One refund of a shopper's order, in minor units of the shop's currency. */
export interface Refund {
  /** The refunded goods. Like the order's subtotal, this includes tax if the shop's prices do. */
  goods: bigint;
  goodsTax: bigint;
  /** The whole amount that went back to the shopper. */
  total: bigint;
  /**
   * True if the refund lists the goods or shipping that it is for, so the rest of the order is unaffected.
   */
  isSplit: boolean;
}

/**
 * Sets an order's refunded amounts from its individual refunds. The order is left unchanged if it already
 * states a larger refunded total, as an imported file can.
 */
export function withRefunds<O extends Order>(order: O, refunds: readonly Refund[]): O {
  const refundedTotal = sumOf(refunds, ({ total }) => total);
  if (refunds.length === 0 || order.refundedTotal > refundedTotal) return order;
  if (refunds.some(({ isSplit, total }) => !isSplit && total > 0n))
    return { ...order, refundedTotal, refundedGoods: null };
  return {
    ...order,
    refundedTotal,
    refundedGoods: sumOf(refunds, ({ goods, goodsTax }) => (order.taxesIncluded ? goods - goodsTax : goods)),
  };
}
