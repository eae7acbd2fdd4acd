import { z } from "zod";
import type { Page } from "@/domain/page";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Delivery } from "@/server/platform/generated/client";
import { pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";

export const deliveryQuery = tableQuery(["createdAt"]).extend({
  status: z.enum(["pending", "delivered", "failed"]).optional(),
});

/**
 * Hides the links in an e-mail to a shopper. Such a link confirms or makes a payment, so staff must not see
 * it.
 */
const withoutShoppersLinks = (delivery: Delivery): Delivery =>
  delivery.merchantId ? { ...delivery, body: delivery.body.replace(/https?:\S+/g, "(a link)") } : delivery;

export function listDeliveries(
  { db }: Services,
  query: z.infer<typeof deliveryQuery>,
): Promise<Page<Delivery>> {
  const where = {
    status: query.status,
    subject: { contains: escapeLike(query.q), mode: "insensitive" },
  } as const;
  return toPage(
    db.delivery
      .findMany({
        where,
        orderBy: [{ createdAt: sortDirection(query) }, { id: sortDirection(query) }],
        ...pageWindowOf(query),
      })
      .then((rows) => rows.map(withoutShoppersLinks)),
    db.delivery.count({ where }),
  );
}
