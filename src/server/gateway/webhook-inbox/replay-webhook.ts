import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Prisma, Webhook } from "@/server/platform/generated/client";
import { UNKNOWN_SHOP_OUTCOME, webhookReceived } from "./update-webhook";

/** Names the webhook to replay. Without an id, every dead letter is replayed. */
export const replayRequest = z.object({ id: z.uuid().optional() });

async function requeue(
  tx: Tx,
  ctx: Context,
  where: Prisma.WebhookWhereInput,
): Promise<Pick<Webhook, "topic" | "shop">[]> {
  const webhooks = await tx.webhook.updateManyAndReturn({
    where: { status: { in: ["dead", "ignored"] }, body: { not: null }, ...where },
    data: { status: "pending" },
    select: { id: true, topic: true, shop: true },
  });
  for (const { id } of webhooks) await webhookReceived.enqueue(tx, ctx, { id });
  return webhooks;
}

/** Replays the webhooks that arrived for a shop before the app registered it. */
export async function replayWebhooksOfNewShop(tx: Tx, ctx: Context, shop: string): Promise<void> {
  await requeue(tx, ctx, { shop, outcome: UNKNOWN_SHOP_OUTCOME });
}

async function auditWebhook(
  tx: Tx,
  ctx: Context,
  { topic, shop }: Pick<Webhook, "topic" | "shop">,
  verb: string,
): Promise<void> {
  const merchant = await tx.merchant.findUnique({ where: { domain: shop } });
  await audit(tx, ctx, {
    kind: "connection.webhook",
    summary: `${verb} the webhook ${topic}`,
    merchantId: merchant?.id,
  });
}

export function replayWebhooks(
  ctx: Context,
  { id }: z.infer<typeof replayRequest>,
): Promise<{ replayed: number }> {
  return ctx.db.$transaction(async (tx) => {
    const webhooks = await requeue(tx, ctx, id ? { id } : { status: "dead" });
    if (id && webhooks.length === 0)
      throw new Refusal(
        "conflict",
        "This webhook cannot be replayed: it is pending or already processed, or its contents have been erased.",
      );
    for (const webhook of webhooks) await auditWebhook(tx, ctx, webhook, "Replayed");
    return { replayed: webhooks.length };
  });
}

export async function discardWebhook(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const data = { status: "ignored", body: null, outcome: `Discarded by ${ctx.actor.name}.` } as const;
    for (const webhook of await tx.webhook.updateManyAndReturn({ where: { id, status: "dead" }, data }))
      await auditWebhook(tx, ctx, webhook, "Discarded");
  });
}
