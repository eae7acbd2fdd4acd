import type { Order } from "@/domain/orders/order";
import type { Tx } from "@/server/platform/db";

export type HashedShopper = Pick<Order, "customerId" | "customerEmail"> & { orderIds: string[] };

export interface ShopperFilter {
  merchantId: string;
  OR: [{ customerId: { in: string[] } }, { customerEmail: { in: string[] } }];
}

/**
 * Returns a filter that matches all of a shopper's hashes. It includes the hashes on every order copy that
 * has the shopper's id or e-mail address, or that Shopify lists among the shopper's orders.
 */
export async function shopperFilter(
  db: Tx,
  merchantId: string,
  shopper: HashedShopper,
): Promise<ShopperFilter> {
  const filterOf = (seen: readonly Pick<Order, "customerId" | "customerEmail">[]): ShopperFilter => ({
    merchantId,
    OR: [
      { customerId: { in: seen.flatMap(({ customerId }) => customerId ?? []) } },
      { customerEmail: { in: seen.flatMap(({ customerEmail }) => customerEmail ?? []) } },
    ],
  });
  const copies = await db.orderCopy.findMany({
    where: { merchantId, OR: [...filterOf([shopper]).OR, { externalId: { in: shopper.orderIds } }] },
    select: { customerId: true, customerEmail: true },
  });
  // A copy with the same e-mail address but a different customer id belongs to another shopper.
  const own = copies.filter(
    ({ customerId }) => !customerId || !shopper.customerId || customerId === shopper.customerId,
  );
  return filterOf([shopper, ...own]);
}
