import type { Tx } from "@/server/platform/db";

/** Marks the balances of an erased shopper's orders, so that the shopper gets no more e-mail. */
export async function markBalancesErased(tx: Tx, merchantId: string, orderIds: string[]): Promise<void> {
  await tx.orderBalance.updateMany({
    where: { merchantId, orderId: { in: orderIds } },
    data: { isErased: true },
  });
}

export async function erasePreOrders(tx: Tx, merchantId: string): Promise<void> {
  await tx.orderBalance.deleteMany({ where: { merchantId } });
  await tx.sellingPlan.deleteMany({ where: { merchantId } });
}
