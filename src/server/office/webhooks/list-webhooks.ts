import { z } from "zod";
import type { Page } from "@/domain/page";
import type { Services } from "@/server/platform/context";
import { escapeLike } from "@/server/platform/db";
import type { Prisma, Webhook } from "@/server/platform/generated/client";
import { type PageWindow, pageWindowOf, sortDirection, tableQuery, toPage } from "@/server/platform/paging";

export const webhookQuery = tableQuery(["receivedAt"]).extend({
  status: z.enum(["dead", "pending", "processed", "ignored", "all"]).default("dead"),
});
type WebhookQuery = z.infer<typeof webhookQuery>;

/** A webhook as staff see it. The body is left out, because it may hold a shopper's details. */
export type WebhookRow = Omit<Webhook, "body"> & { canReplay: boolean };

function filterOf({ status, q }: WebhookQuery): Prisma.WebhookWhereInput {
  const text = { contains: escapeLike(q.toLowerCase()) };
  return {
    status: status === "all" ? undefined : status,
    ...(q && { OR: [{ shop: text }, { topic: text }, { webhookId: q }] }),
  };
}

export async function findWebhooks(
  { db }: Services,
  query: WebhookQuery,
  window: PageWindow,
): Promise<WebhookRow[]> {
  const order = sortDirection(query);
  const webhooks = await db.webhook.findMany({
    where: filterOf(query),
    orderBy: [{ receivedAt: order }, { id: order }],
    ...window,
  });
  return webhooks.map(({ body, ...row }) => ({
    ...row,
    canReplay: body !== null && row.status !== "pending",
  }));
}

export function listWebhooks(services: Services, query: WebhookQuery): Promise<Page<WebhookRow>> {
  return toPage(
    findWebhooks(services, query, pageWindowOf(query)),
    services.db.webhook.count({ where: filterOf(query) }),
  );
}
