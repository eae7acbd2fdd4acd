import type { Order } from "@/domain/orders/order";
import type { Tx } from "@/server/platform/db";

export type HashedShopper = Pick<Order, "customerId" | "customerEmail"> & { orderIds: string[] };

export interface ShopperFilter {
  merchantId: string;
  OR: [{ customerId: { in: string[] } }, { customerEmail: { in: string[] } }];
}

/** Matches a shopper by every hash that stands beside their id or address, or on an order that Shopify names as theirs. */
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
  // Another id with the same address is another shopper's.
  const own = copies.filter(
    ({ customerId }) => !customerId || !shopper.customerId || customerId === shopper.customerId,
  );
  return filterOf([shopper, ...own]);
}
