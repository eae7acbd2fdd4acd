import { z } from "zod";
import type { Tx } from "@/server/platform/db";
import type { Prisma, Webhook } from "@/server/platform/generated/client";
import { declareJob } from "@/server/platform/queue";

/** Announces that a stored webhook is waiting to be processed. `office/webhooks` handles this job. */
export const webhookReceived = declareJob("webhooks_process", z.object({ id: z.uuid() }));

/**
 * The outcome stored on a webhook from an unregistered shop. `replayWebhooksOfNewShop` searches for this
 * text.
 */
export const UNKNOWN_SHOP_OUTCOME = "No merchant has this domain. It is replayed if the app registers one.";

/**
 * Counts an attempt to process a webhook, and returns the webhook, or undefined if it is no longer pending.
 */
export async function startWebhookAttempt(db: Tx, id: string): Promise<Webhook | undefined> {
  const [webhook] = await db.webhook.updateManyAndReturn({
    where: { id, status: "pending" },
    data: { attempts: { increment: 1 } },
  });
  return webhook;
}

/**
 * Stores the outcome of an attempt, if the webhook is still pending. `body: null` erases the webhook's
 * contents.
 */
export async function saveWebhookOutcome(
  db: Tx,
  id: string,
  outcome: Partial<Pick<Webhook, "status" | "outcome">> & { body?: null },
): Promise<void> {
  await db.webhook.updateMany({ where: { id, status: "pending" }, data: outcome });
}

/** Erases the contents of webhooks, which may hold a shopper's details. They can no longer be replayed. */
export async function eraseWebhookContents(db: Tx, where: Prisma.WebhookWhereInput): Promise<void> {
  await db.webhook.updateMany({ where, data: { body: null } });
}
