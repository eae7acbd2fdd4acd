import { parse } from "lossless-json";
import { z } from "zod";
import { isNestedTooDeep, JSON_TOO_DEEP_MESSAGE } from "@/domain/json-depth";
import { bareId } from "@/shopify/ids";
import {
  emailShape,
  idShape,
  orderShape,
  type ReportedOrder,
  type ReportedRefund,
  refundShape,
} from "./orders";

export interface Shopper {
  customerId: string | null;
  customerEmail: string | null;
  orderIds: string[];
}

/** What a webhook means to Tallyhouse, independent of its topic's name. */
export type WebhookEvent =
  | { kind: "billing_changed" | "cap_approaching" | "shop_changed" | "uninstalled" }
  | { kind: "order"; reported: ReportedOrder }
  | { kind: "refund"; refund: ReportedRefund }
  | { kind: "contract_changed"; contractId: string }
  | { kind: "data_request" | "redact_customer"; shop: string; shopper: Shopper }
  | { kind: "redact_shop"; shop: string }
  | { kind: "unused"; why: string };

const signal = (
  kind: "billing_changed" | "cap_approaching" | "shop_changed" | "uninstalled",
  wrapper?: string,
) =>
  // The topic header is not signed, so the body's shape is checked to stop one topic's body passing for
  // another's.
  z
    .object(wrapper ? { [wrapper]: z.object({ admin_graphql_api_id: z.string() }) } : { id: idShape })
    .transform(() => ({ kind }));

const order = orderShape.transform((reported) => ({ kind: "order" as const, reported }));
const unused = (why: string) => z.unknown().transform(() => ({ kind: "unused" as const, why }));

const privacy = (kind: "data_request" | "redact_customer") =>
  z
    .object({
      shop_domain: z.string(),
      customer: z.object({ id: idShape.nullish(), email: emailShape }),
      orders_requested: z.array(idShape).nullish(),
      orders_to_redact: z.array(idShape).nullish(),
    })
    .transform(({ shop_domain, customer, orders_requested, orders_to_redact }) => ({
      kind,
      shop: shop_domain,
      shopper: {
        customerId: customer.id ?? null,
        customerEmail: customer.email,
        orderIds: orders_requested ?? orders_to_redact ?? [],
      },
    }));

/**
 * Builds the entries for topics about a contract. Only the contract's id is taken from the body, because the
 * contract is read from Shopify whatever the event was.
 */
const contractTopics = (field: string, topics: string, events: string): [string, z.ZodType<WebhookEvent>][] =>
  events
    .split(" ")
    .map((event) => [
      `${topics}/${event}`,
      z
        .object({ [field]: z.string().transform(bareId).pipe(idShape) })
        .transform((body) => ({ kind: "contract_changed", contractId: String(body[field]) })),
    ]);

const TOPICS = new Map<string, z.ZodType<WebhookEvent>>([
  ["app_subscriptions/update", signal("billing_changed", "app_subscription")],
  ["app_subscriptions/approaching_capped_amount", signal("cap_approaching", "app_subscription")],
  ["app_purchases_one_time/update", signal("billing_changed", "app_purchase_one_time")],
  ["app/uninstalled", signal("uninstalled")],
  ["shop/update", signal("shop_changed")],
  ["orders/create", order],
  ["orders/updated", order],
  ["orders/paid", order],
  ["orders/cancelled", order],
  [
    "orders/edited",
    unused("An edit lists only what changed. The order's new totals come with orders/updated."),
  ],
  ["orders/delete", unused("A deleted order keeps its place and its fee.")],
  ["refunds/create", refundShape.transform((refund) => ({ kind: "refund" as const, refund }))],
  ...contractTopics(
    "admin_graphql_api_id",
    "subscription_contracts",
    "create update activate pause cancel expire fail",
  ),
  ...contractTopics(
    "admin_graphql_api_subscription_contract_id",
    "subscription_billing_attempts",
    "success failure challenged",
  ),
  ...contractTopics("subscription_contract_id", "subscription_billing_cycles", "skip unskip"),
  ["customers/data_request", privacy("data_request")],
  ["customers/redact", privacy("redact_customer")],
  [
    "shop/redact",
    z
      .object({ shop_domain: z.string(), customer: z.never().optional() })
      .transform(({ shop_domain }) => ({ kind: "redact_shop" as const, shop: shop_domain })),
  ],
]);

export class UnreadableWebhook extends Error {}

/** Parses a webhook's body according to its topic. Throws if the body does not fit the topic. */
export function parseWebhookEvent(topic: string, body: string): WebhookEvent {
  if (isNestedTooDeep(Buffer.from(body))) throw new UnreadableWebhook(JSON_TOO_DEEP_MESSAGE);
  const shape = TOPICS.get(topic);
  if (!shape) return { kind: "unused", why: "Tallyhouse has no use for this topic." };
  try {
    // Every number is parsed as a string, because JSON.parse would round an id of 18 digits.
    return shape.parse(parse(body, null, (digits) => digits));
  } catch (error) {
    const where =
      error instanceof z.ZodError &&
      error.issues
        .map(({ path }) => path.join(".") || "the body")
        .slice(0, 5)
        .join(", ");
    throw new UnreadableWebhook(where ? `Missing or malformed: ${where}.` : "The body is not JSON.");
  }
}
