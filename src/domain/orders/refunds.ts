import { sumOf } from "@/domain/collections";
import type { Order } from "./order";

/** One refund of a shopper's order, in minor units of the shop's currency. */
export interface Refund {
  /** As the order states its subtotal: with their tax where prices include it. */
  goods: bigint;
  goodsTax: bigint;
  /** All the money that went back. */
  total: bigint;
  /** It names goods or shipping, so the rest of the order is untouched. */
  isSplit: boolean;
}

/** The order with the refunds that were reported one by one, unless a file knows of more. */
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
