// Processes each stored webhook from Shopify, by handing it to the folder that its topic concerns.

export { webhooksCsv } from "./files";
export type { WebhookRow } from "./list-webhooks";
export { processWebhookJob } from "./process-webhook";
export { webhooksRouter } from "./router";
