import { createHmac, randomUUID } from "node:crypto";
import { type Delivery, gid, type Purchase, type Shop, type Subscription, type Visit } from "./state";

const MAX_ATTEMPTS = 9;

/** Marks an id to be written as a bare JSON number with every digit, as Shopify writes ids. */
export const numeric = (id: string): string => `<number ${id}>`;

export function announce({ shop, now }: Visit, topic: string, payload: object): void {
  if (shop.webhookMode === "missing") return;
  const body = JSON.stringify(payload).replace(/"<number ([\d.]+)>"/g, "$1");
  const delivery = () => ({ webhookId: randomUUID(), topic, body, triggeredAt: now, attempts: 0 });
  const first = delivery();
  // A repeated webhook arrives twice more: once with the same id, and once with a new id.
  shop.outbox.push(...(shop.webhookMode === "repeated" ? [first, { ...first }, delivery()] : [first]));
}

function common({ shop, now }: Visit, type: string, { id, name, createdAt }: Subscription | Purchase) {
  return {
    admin_graphql_api_id: gid(type, id),
    admin_graphql_api_shop_id: gid("Shop", shop.id),
    name,
    created_at: new Date(createdAt).toISOString(),
    updated_at: new Date(now).toISOString(),
  };
}

export function announceSubscription(visit: Visit, subscription: Subscription): void {
  const { status, currency, usage } = subscription;
  const body = {
    ...common(visit, "AppSubscription", subscription),
    status,
    currency,
    capped_amount: usage?.cap ?? null,
  };
  announce(visit, "app_subscriptions/update", { app_subscription: body });
}

export function announceNearCap(visit: Visit, subscription: Subscription): void {
  const { currency, usage } = subscription;
  const body = {
    ...common(visit, "AppSubscription", subscription),
    balance_used: numeric(usage?.used ?? "0"),
    capped_amount: usage?.cap,
    currency_code: currency,
  };
  announce(visit, "app_subscriptions/approaching_capped_amount", { app_subscription: body });
}

export function announcePurchase(visit: Visit, purchase: Purchase): void {
  announce(visit, "app_purchases_one_time/update", {
    app_purchase_one_time: { ...common(visit, "AppPurchaseOneTime", purchase), status: purchase.status },
  });
}

export function announceShop(visit: Visit, topic: "app/uninstalled" | "shop/update"): void {
  const { id, name, email, currency, domain } = visit.shop;
  announce(visit, topic, { id: numeric(id), name, email, currency, myshopify_domain: domain });
}

/** Sends a signed delivery, and says whether it was accepted. */
export type Courier = (
  headers: Record<string, string>,
  body: string,
  door: "shopify" | "payments",
) => Promise<boolean>;

function headersOf(
  shop: Shop,
  { webhookId, topic, body, triggeredAt }: Delivery,
  secret: string,
): Record<string, string> {
  return {
    "Content-Type": "application/json",
    "X-Shopify-Hmac-Sha256": createHmac("sha256", secret).update(body).digest("base64"),
    "X-Shopify-Topic": topic,
    "X-Shopify-Shop-Domain": shop.domain,
    "X-Shopify-API-Version": "2026-10",
    "X-Shopify-Webhook-Id": webhookId,
    "X-Shopify-Triggered-At": new Date(triggeredAt).toISOString(),
  };
}

/** Delivers a shop's waiting webhooks, unless its mode is `late`. A refused webhook gets eight more tries. */
export async function deliver(shop: Shop, secret: string, courier: Courier): Promise<void> {
  if (shop.webhookMode === "late") return;
  for (const delivery of [...shop.outbox]) {
    const accepted = await courier(headersOf(shop, delivery, secret), delivery.body, "shopify").catch(
      () => false,
    );
    if (accepted || ++delivery.attempts >= MAX_ATTEMPTS)
      shop.outbox = shop.outbox.filter((each) => each !== delivery);
  }
}
