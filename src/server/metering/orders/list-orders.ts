import { z } from "zod";
import type { Order } from "@/domain/orders/order";
import type { Page } from "@/domain/page";
import { periodIndexAt } from "@/domain/periods";
import { accountOf, loadMerchant, merchantIdInput } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import type { Prisma } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";
import { bareId } from "@/shopify/ids";
import { hashCustomer, pseudonymOf } from "./hash-customer";
import { loadRefundApplier } from "./reported-refunds";

export const orderQuery = tableQuery(["placedAt", "subtotal"]).extend({
  ...merchantIdInput.shape,
  status: z.enum(["paid", "unpaid", "cancelled"]).optional(),
});

type OrderQuery = z.infer<typeof orderQuery>;

export interface ListedOrder extends Omit<Order, "customerId" | "customerEmail"> {
  key: string;
  customer: string | null;
  /**
   * The index of the period whose invoice lists the order, or null if the order was placed before billing
   * began.
   */
  period: number | null;
}

/** Returns the conditions, any of which matches an order by the id or name that a person typed or pasted. */
export function orderIdOrNameFilters(typed: string): Prisma.OrderWhereInput[] {
  return [{ externalId: bareId(typed) }, { name: typed }, { name: `#${typed}` }];
}

function filterOf({ keys }: Services, { merchantId, q, status }: OrderQuery): Prisma.OrderWhereInput {
  if (!q) return { merchantId, status };
  // Only hashes of shoppers are stored, so the search text is hashed in the same way to find a shopper's
  // orders.
  const { customerId, customerEmail } = hashCustomer(keys, merchantId, {
    customerId: bareId(q).replace(/^0+(?=\d+$)/, ""),
    customerEmail: q.toLowerCase(),
  });
  return { merchantId, status, OR: [...orderIdOrNameFilters(q), { customerId }, { customerEmail }] };
}

export async function findOrders(
  services: Services,
  query: OrderQuery,
  window: PageWindow,
): Promise<ListedOrder[]> {
  const calendar = accountOf(await loadMerchant(services.db, query.merchantId))?.calendar;
  const order = sortDirection(query);
  const rows = await services.db.order.findMany({
    where: filterOf(services, query),
    orderBy: [
      query.sort === "placedAt" ? { placedAt: order } : { subtotal: { sort: order, nulls: "last" } },
      { key: order },
    ],
    ...window,
  });
  const refunded = await loadRefundApplier(services.db, query.merchantId, rows);
  return rows.map(refunded).map(({ customerId, customerEmail, ...row }) => {
    const customer = customerId ?? customerEmail;
    const period =
      calendar && row.placedAt >= calendar.billingStartsAt ? periodIndexAt(calendar, row.placedAt) : null;
    return { ...row, customer: customer && pseudonymOf(customer), period };
  });
}

export function listOrders(services: Services, query: OrderQuery): Promise<Page<ListedOrder>> {
  return toPage(
    findOrders(services, query, pageWindowOf(query)),
    services.db.order.count({ where: filterOf(services, query) }),
  );
}
