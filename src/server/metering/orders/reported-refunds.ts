import { groupBy } from "@/domain/collections";
import type { Order } from "@/domain/orders/order";
import { withRefunds } from "@/domain/orders/refunds";
import type { Tx } from "@/server/platform/db";
import type { OrderRefund } from "@/server/platform/generated/client";
import type { ReportedRefund } from "@/shopify/webhooks/orders";

/**
 * Stores refunds, and skips those that are already stored, because a refund never changes once it is made.
 */
export async function storeRefunds(
  tx: Tx,
  merchantId: string,
  refunds: readonly ReportedRefund[],
): Promise<void> {
  const data = refunds.map(({ paidBack, ...refund }) => ({
    ...refund,
    merchantId,
    paidBack: paidBack?.minor ?? 0n,
    paidBackCurrency: paidBack?.currency,
  }));
  await tx.orderRefund.createMany({ data, skipDuplicates: true });
}

/**
 * Loads the refunds of these orders. Returns a function that sets an order's refunded amounts from its
 * refunds.
 */
export async function loadRefundApplier(
  db: Tx,
  merchantId: string,
  orders: readonly Order[],
): Promise<<O extends Order>(order: O) => O> {
  const ids = orders.flatMap(({ externalId }) => externalId ?? []);
  const stored = await db.$queryRaw<
    OrderRefund[]
  >`SELECT * FROM "OrderRefund" WHERE "merchantId" = ${merchantId}::uuid AND "orderId" = ANY(${ids}::text[])`;
  const byOrder = groupBy(stored, ({ orderId }) => orderId);
  return (order) => {
    const refunds = (byOrder.get(order.externalId ?? "") ?? []).map((refund) => ({
      ...refund,
      // A refund paid in the shopper's currency cannot be added to amounts in the shop's currency, so the
      // value of the refunded goods is used instead.
      total: refund.paidBackCurrency === order.currency ? refund.paidBack : refund.goods,
    }));
    return withRefunds(order, refunds);
  };
}
