import { isTransientFailure } from "@/domain/connection";
import { Refusal } from "@/domain/errors";
import { handleUninstall } from "@/server/channels/installs";
import { syncMerchant } from "@/server/channels/sync";
import {
  eraseWebhookContents,
  saveWebhookOutcome,
  startWebhookAttempt,
  UNKNOWN_SHOP_OUTCOME,
  webhookReceived,
} from "@/server/gateway/webhook-inbox";
import { recordOrder, storeRefunds } from "@/server/metering/orders";
import { recordDataRequest, redactCustomer, redactShop } from "@/server/office/privacy";
import type { Context } from "@/server/platform/context";
import type { Webhook } from "@/server/platform/generated/client";
import { unseal } from "@/server/platform/keys";
import { handleJob } from "@/server/platform/queue";
import { findStore } from "@/server/store/access";
import { syncAndBillContract } from "@/server/store/contracts";
import { syncStoreSoon } from "@/server/store/store-billing";
import { ShopifyFault } from "@/shopify/errors";
import { parseWebhookEvent, UnreadableWebhook, type WebhookEvent } from "@/shopify/webhooks/events";

type Outcome = Pick<Webhook, "status" | "outcome">;

const processed = (outcome: string): Outcome => ({ status: "processed", outcome });
const ignored = (outcome: string): Outcome => ({ status: "ignored", outcome });

/**
 * Syncs the merchant. A temporary fault is thrown, so that the webhook is tried again. A lasting fault is
 * already stored as the shop's connection state, so the webhook counts as processed.
 */
async function syncForWebhook(ctx: Context, merchantId: string): Promise<Outcome> {
  const fault = await syncMerchant(ctx, merchantId);
  if (fault && isTransientFailure(fault.state)) throw fault;
  return processed(fault ? `Shopify could not be asked: ${fault.message}` : "Synced with Shopify.");
}

async function handleEvent(
  ctx: Context,
  merchantId: string,
  { id, triggeredAt }: Webhook,
  event: WebhookEvent,
): Promise<Outcome> {
  switch (event.kind) {
    case "billing_changed":
    case "cap_approaching":
    case "shop_changed":
      return syncForWebhook(ctx, merchantId);
    case "uninstalled":
      return processed(
        (await handleUninstall(ctx, merchantId, triggeredAt))
          ? "Marked as uninstalled."
          : "It came late: the app has been installed again.",
      );
    case "contract_changed":
      if (!(await findStore(ctx.db, merchantId)))
        return ignored("Store billing is switched off for this merchant.");
      await syncAndBillContract(ctx, merchantId, event.contractId);
      return processed("The contract is read from Shopify.");
    case "order":
      // An unpaid order may be a pre-order with a balance to collect.
      if (event.reported.order.status === "unpaid") await syncStoreSoon(ctx, merchantId);
      return processed(
        `Order ${await ctx.db.$transaction((tx) => recordOrder(tx, ctx, merchantId, event.reported, triggeredAt))}.`,
      );
    case "refund":
      await storeRefunds(ctx.db, merchantId, [event.refund]);
      return processed("Refund recorded.");
    case "data_request":
      await recordDataRequest(ctx, merchantId, id, event.shopper);
      return processed("Put to staff to answer.");
    case "redact_customer":
      await redactCustomer(ctx, merchantId, event.shopper);
      return processed("The shopper's data is erased.");
    case "redact_shop":
      // This webhook comes days after the uninstall, so its time cannot show whether the app was installed
      // again. Passing null makes the handler ask Shopify.
      if (!(await handleUninstall(ctx, merchantId, null)))
        return ignored("The app has been installed again, so nothing is erased.");
      await redactShop(ctx, merchantId);
      return processed("The shop's data is erased.");
    case "unused":
      return ignored(event.why);
  }
}

async function outcomeOf(ctx: Context, webhook: Webhook, body: Uint8Array): Promise<Outcome> {
  const event = parseWebhookEvent(webhook.topic, unseal(ctx.keys.webhooks, body).toString());
  // Shopify signs the body but not the headers, so prefer the shop that the body names.
  const domain = "shop" in event ? event.shop.toLowerCase() : webhook.shop;
  const merchant = await ctx.db.merchant.findUnique({ where: { domain, platform: "shopify" } });
  if (merchant) return handleEvent(ctx, merchant.id, webhook, event);
  if (!("shop" in event)) return ignored(UNKNOWN_SHOP_OUTCOME);
  if (event.kind !== "data_request") await eraseWebhookContents(ctx.db, { shop: domain });
  return processed("Nothing is stored about this shop.");
}

async function processWebhook(ctx: Context, { id }: { id: string }): Promise<void> {
  const webhook = await startWebhookAttempt(ctx.db, id);
  if (!webhook) return;

  try {
    const outcome = webhook.body
      ? await outcomeOf(ctx, webhook, webhook.body)
      : ignored("Its contents have been erased.");
    // A body may hold a shopper's details, so it is kept only if a replay could use it.
    await saveWebhookOutcome(
      ctx.db,
      id,
      outcome.outcome === UNKNOWN_SHOP_OUTCOME ? outcome : { ...outcome, body: null },
    );
  } catch (error) {
    if (error instanceof UnreadableWebhook || error instanceof Refusal)
      return saveWebhookOutcome(ctx.db, id, { status: "dead", outcome: error.message });
    await saveWebhookOutcome(ctx.db, id, {
      outcome:
        error instanceof ShopifyFault
          ? error.message
          : "A fault on our side. The server's log has the cause.",
    });
    throw error;
  }
}

export const processWebhookJob = handleJob(webhookReceived, {
  run: processWebhook,
  giveUp: {
    // The queue waits longer before each retry, about 80 minutes in all.
    afterAttempts: 9,
    report: ({ db }, { id }) => saveWebhookOutcome(db, id, { status: "dead" }),
  },
});
