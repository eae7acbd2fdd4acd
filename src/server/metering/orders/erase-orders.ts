import { groupBy } from "@/domain/collections";
import { CustomerMatcher } from "@/domain/orders/customers";
import { earliest } from "@/domain/time";
import type { Tx } from "@/server/platform/db";
import { randomToken } from "@/server/platform/keys";
import type { ShopperFilter } from "./find-shopper";
import { loadReferralApplier } from "./referrals";
import { changeOrders } from "./write-orders";

/**
 * Replaces a shopper's hashes with a random id, and returns the number of orders changed. The orders still
 * belong to one customer, so no fee changes, but they can no longer be traced to the shopper. Call it under
 * the lock on the merchant's orders.
 */
export async function anonymiseOrders(tx: Tx, where: ShopperFilter): Promise<number> {
  const { merchantId } = where;
  const orders = await tx.order.findMany({ where });
  const withReferral = await loadReferralApplier(tx, merchantId, orders);
  const matcher = new CustomerMatcher();
  for (const order of orders) matcher.see(order);

  for (const [customer, customerOrders] of groupBy(orders, (order) => matcher.customerOf(order))) {
    const keys = customerOrders.map(({ key }) => key);
    // The shopper's referral is deleted below, so its date is copied onto the orders.
    const referredAt = earliest(customerOrders.map((order) => withReferral(order).referredAt)) ?? undefined;
    const data = { customerId: customer && randomToken(16), customerEmail: null, referredAt };
    await tx.order.updateMany({ where: { merchantId, key: { in: keys } }, data });
    await tx.orderCopy.updateMany({ where: { merchantId, orderKey: { in: keys } }, data });
  }
  await tx.orderCopy.updateMany({ where, data: { customerId: null, customerEmail: null } });
  await tx.referral.deleteMany({ where });
  return orders.length;
}

/** Deletes all of a shop's orders, and everything that was stored about them. */
export async function eraseOrders(tx: Tx, merchantId: string): Promise<void> {
  const where = { merchantId };
  await changeOrders(tx, merchantId, () => tx.order.deleteMany({ where }));
  await tx.referral.deleteMany({ where });
  await tx.orderCopy.deleteMany({ where });
  await tx.orderRefund.deleteMany({ where });
  await tx.neededRate.deleteMany({ where });
}
