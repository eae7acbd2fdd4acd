import type { Order } from "@/domain/orders/order";
import { type RankedOrder, rankOrders } from "@/domain/orders/rank-orders";
import type { Period } from "@/domain/periods";
import type { Tx } from "@/server/platform/db";
import { loadReferralApplier } from "./referrals";
import { loadRefundApplier } from "./reported-refunds";

/**
 * Loads a period's orders, each ranked among all the orders that its customer has ever placed. The query
 * follows each e-mail address to its customer ids and each id to its addresses, because an older order may
 * carry only one of the two.
 */
export async function loadRankedOrders(
  db: Tx,
  merchantId: string,
  { start, end }: Period,
): Promise<RankedOrder[]> {
  const orders = await db.$queryRaw<Order[]>`
    WITH shop AS NOT MATERIALIZED (SELECT * FROM "Order" WHERE "merchantId" = ${merchantId}::uuid),
    placed AS (SELECT * FROM shop WHERE "placedAt" >= ${start} AND "placedAt" < ${end}),
    ids AS (
      SELECT "customerId" FROM placed
      UNION SELECT "customerId" FROM shop WHERE "customerEmail" IN (SELECT "customerEmail" FROM placed WHERE "customerId" IS NULL)
    ),
    by_id AS (SELECT * FROM shop WHERE "customerId" IN (SELECT "customerId" FROM ids)),
    emails AS (SELECT "customerEmail" FROM placed UNION SELECT "customerEmail" FROM by_id)
    SELECT * FROM placed
    UNION SELECT * FROM by_id
    UNION SELECT * FROM shop WHERE "customerEmail" IN (SELECT "customerEmail" FROM emails)`;
  const ranked = rankOrders(orders.map(await loadReferralApplier(db, merchantId, orders))).filter(
    ({ order }) => start <= order.placedAt && order.placedAt < end,
  );
  const refunded = await loadRefundApplier(
    db,
    merchantId,
    ranked.map(({ order }) => order),
  );
  return ranked.map((each) => ({ ...each, order: refunded(each.order) }));
}
