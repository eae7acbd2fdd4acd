import { z } from "zod";
import type { Page } from "@/domain/page";
import { addDays } from "@/domain/time";
import type { Context, Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Delivery } from "@/server/platform/generated/client";
import { direction, tableQuery, toPage, windowOf } from "@/server/platform/paging";
import { defineJob } from "@/server/platform/queue";
import { deliverJob } from "./deliver";

const KEPT_DAYS = 30;

export const deliveryQuery = tableQuery(["createdAt"]).extend({
  status: z.enum(["pending", "delivered", "failed"]).optional(),
});

/** A link in a store's e-mail confirms or makes a payment, and is for its shopper alone. */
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
        orderBy: [{ createdAt: direction(query) }, { id: direction(query) }],
        ...windowOf(query),
      })
      .then((rows) => rows.map(withoutShoppersLinks)),
    db.delivery.count({ where }),
  );
}

export async function retryDelivery(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { count } = await tx.delivery.updateMany({
      where: { id, status: { not: "delivered" } },
      data: { status: "pending" },
    });
    if (count) await deliverJob.enqueue(tx, ctx, { id });
  });
}

export const forgetDeliveriesJob = defineJob({
  name: "deliveries_forget",
  schedule: "43 3 * * *",
  input: z.undefined(),
  run: async ({ db, clock }) =>
    void (await db.delivery.deleteMany({ where: { createdAt: { lt: addDays(clock.now(), -KEPT_DAYS) } } })),
});
