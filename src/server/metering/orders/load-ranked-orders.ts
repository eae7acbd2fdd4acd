import type { Order } from "@/domain/orders/order";
import { type RankedOrder, rankOrders } from "@/domain/orders/rank-orders";
import type { Period } from "@/domain/periods";
import type { Tx } from "@/server/platform/db";
import { referralApplier } from "./referrals";
import { refundApplier } from "./reported-refunds";

/**
 * The orders of a period, ranked over their customers' whole histories. It follows each address to
 * its ids and each id to its addresses, since either may be all that an older order carries.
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
  const ranked = rankOrders(orders.map(await referralApplier(db, merchantId, orders))).filter(
    ({ order }) => start <= order.placedAt && order.placedAt < end,
  );
  const refunded = await refundApplier(
    db,
    merchantId,
    ranked.map(({ order }) => order),
  );
  return ranked.map((each) => ({ ...each, order: refunded(each.order) }));
}
