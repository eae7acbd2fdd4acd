// Verifies and stores Shopify's webhooks. `office/webhooks` processes them.

export { purgeOldWebhooksJob } from "./jobs";
export { receiveWebhook } from "./receive-webhook";
export { discardWebhook, replayRequest, replayWebhooks, replayWebhooksOfNewShop } from "./replay-webhook";
export {
  eraseWebhookContents,
  saveWebhookOutcome,
  startWebhookAttempt,
  UNKNOWN_SHOP_OUTCOME,
  webhookReceived,
} from "./update-webhook";
