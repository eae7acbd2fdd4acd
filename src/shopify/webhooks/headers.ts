import { createHmac, timingSafeEqual } from "node:crypto";

/** Verifies a webhook's HMAC signature. The signature covers only the raw body, not the headers. */
export function hasValidWebhookSignature(body: Uint8Array, headers: Headers, clientSecret: string): boolean {
  const expected = Buffer.from(createHmac("sha256", clientSecret).update(body).digest("base64"));
  const given = Buffer.from(headers.get("x-shopify-hmac-sha256") ?? "");
  return given.length === expected.length && timingSafeEqual(given, expected);
}

/** The metadata in a webhook's headers. */
export interface WebhookHeaders {
  webhookId: string | null;
  topic: string;
  shop: string;
  triggeredAt: Date | null;
}

export function parseWebhookHeaders(headers: Headers): WebhookHeaders {
  const header = (name: string) => headers.get(`x-shopify-${name}`)?.slice(0, 200) || null;
  const triggeredAt = Date.parse(header("triggered-at") ?? "");
  return {
    webhookId: header("webhook-id") ?? header("event-id"),
    topic: header("topic") ?? "",
    shop: header("shop-domain")?.toLowerCase() ?? "",
    triggeredAt: triggeredAt > 0 && triggeredAt < Date.UTC(9999, 0) ? new Date(triggeredAt) : null,
  };
}
