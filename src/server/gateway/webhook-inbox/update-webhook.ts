import { z } from "zod";
import type { Tx } from "@/server/platform/db";
import type { Prisma, Webhook } from "@/server/platform/generated/client";
import { declareJob } from "@/server/platform/queue";

/** Announces that a stored webhook waits to be processed. `office/webhooks` handles it. */
export const webhookReceived = declareJob("webhooks_process", z.object({ id: z.uuid() }));

export const UNKNOWN_SHOP = "No merchant has this domain. It is replayed if the app registers one.";

/** Counts an attempt to process a webhook, and returns it. Returns undefined if it is no longer pending. */
export async function startWebhookAttempt(db: Tx, id: string): Promise<Webhook | undefined> {
  const [webhook] = await db.webhook.updateManyAndReturn({
    where: { id, status: "pending" },
    data: { attempts: { increment: 1 } },
  });
  return webhook;
}

/** Stores what came of an attempt, if the webhook is still pending. `body: null` erases its contents. */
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
