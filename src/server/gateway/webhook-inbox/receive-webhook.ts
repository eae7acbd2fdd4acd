import { Refusal } from "@/domain/errors";
import { MINUTE_MS } from "@/domain/time";
import type { Actor, Services } from "@/server/platform/context";
import { advanceTimeMark } from "@/server/platform/installation-state";
import { seal, sha256 } from "@/server/platform/keys";
import { hasValidWebhookSignature, parseWebhookHeaders } from "@/shopify/webhooks/headers";
import { webhookReceived } from "./update-webhook";

const SHOPIFY: Actor = { source: "webhook", name: "Shopify", staffId: null };

/**
 * Records when a bad signature last arrived, for the settings page. It writes at most once a minute, because
 * anyone can send a bad signature.
 */
async function recordBadSignature({ db, clock }: Services): Promise<void> {
  const now = clock.now();
  await advanceTimeMark(db, "lastBadSignatureAt", now, new Date(now.getTime() - MINUTE_MS));
}

/**
 * Verifies and stores a webhook, and queues the job that processes it. Both are committed before this
 * function returns. A webhook that was already received changes nothing.
 */
export async function receiveWebhook(services: Services, headers: Headers, body: Buffer): Promise<void> {
  const { db, keys, clock, shopify } = services;
  if (!hasValidWebhookSignature(body, headers, shopify.clientSecret)) {
    await recordBadSignature(services);
    throw new Refusal("unauthenticated", "The signature is wrong.");
  }
  const { webhookId, topic, shop, triggeredAt } = parseWebhookHeaders(headers);
  const now = clock.now();
  await db.$transaction(async (tx) => {
    const [stored] = await tx.webhook.createManyAndReturn({
      data: {
        webhookId: webhookId ?? sha256(`${topic} ${shop} ${body}`),
        topic,
        shop,
        body: seal(keys.webhooks, body),
        status: "pending",
        triggeredAt: triggeredAt ?? now,
        receivedAt: now,
      },
      select: { id: true },
      skipDuplicates: true,
    });
    if (stored) await webhookReceived.enqueue(tx, { ...services, actor: SHOPIFY }, stored);
  });
}
