// Reads the Partner API's log of the app. The `events` query gives more detail than `app.events`, but not
// every organization has access to it.

import { z } from "zod";
import type { Money } from "@/domain/money";
import type { EventType } from "@/domain/partner-events";
import type { Period } from "@/domain/periods";
import { ShopifyFault } from "@/shopify/errors";
import { dateTimeShape, decimalShape, moneyV2Shape } from "@/shopify/graphql";
import { partnersGid, shopifyGid } from "@/shopify/ids";
import { allPages } from "@/shopify/pages";
import type { Partner } from "./client";
import type { PartnerShop } from "./edges";
import { EDGES, edgesShape, SHOP_FIELDS, shopShape } from "./edges";

const SHARED = {
  RELATIONSHIP_INSTALLED: "installed",
  RELATIONSHIP_UNINSTALLED: "uninstalled",
  RELATIONSHIP_DEACTIVATED: "shop_closed",
  RELATIONSHIP_REACTIVATED: "shop_reopened",
  CREDIT_PENDING: "credit_pending",
  CREDIT_APPLIED: "credit_applied",
  CREDIT_FAILED: "credit_failed",
} as const;

const TYPES: Record<string, EventType | undefined> = {
  ...SHARED,
  SUBSCRIPTION_CREATED: "subscribed",
  SUBSCRIPTION_CHARGE_ACTIVATED: "subscribed",
  SUBSCRIPTION_UPDATED: "plan_changed",
  SUBSCRIPTION_CANCELLATION_SCHEDULED: "cancelling",
  SUBSCRIPTION_CANCELED: "cancelled",
  SUBSCRIPTION_CHARGE_CANCELED: "cancelled",
  SUBSCRIPTION_FROZEN: "frozen",
  SUBSCRIPTION_CHARGE_FROZEN: "frozen",
  SUBSCRIPTION_UNFROZEN: "unfrozen",
  SUBSCRIPTION_CHARGE_UNFROZEN: "unfrozen",
  CHARGE_RECURRING: "base_fee",
  CHARGE_USAGE: "usage",
  USAGE_CHARGE_APPLIED: "usage",
  CHARGE_ONE_TIME: "one_time",
  ONE_TIME_CHARGE_ACTIVATED: "one_time",
};

export interface ShopifyEvent {
  type: EventType;
  occurredAt: Date;
  shop: PartnerShop;
  name: string | null;
  price: Money | null;
  quantity: string | null;
}

const MONEY = "{ amount currencyCode }";

/** Both queries use field aliases, so that this one schema parses either. */
const eventShape = z
  .object({
    type: z.string(),
    occurredAt: dateTimeShape,
    shop: shopShape.nullable(),
    name: z.string().nullish(),
    price: moneyV2Shape.optional(),
    quantity: decimalShape.nullish(),
    plan: z.object({ name: z.string().nullable() }).nullish(),
    about: z.object({ name: z.string(), price: moneyV2Shape.optional() }).optional(),
  })
  .transform(
    ({ type: theirs, occurredAt, shop, quantity = null, plan, about, ...own }): ShopifyEvent | null => {
      const type = TYPES[theirs];
      const { name = plan?.name ?? null, price = null } = about ?? own;
      return type && shop ? { type, occurredAt, shop, name, price, quantity } : null;
    },
  );

export const EVENTS_QUERY = {
  text: `query Events($filter: EventFilterInput!, $after: String) {
    events(first: 250, after: $after, filter: $filter) {
      ${EDGES(`type: eventType occurredAt ${SHOP_FIELDS}
        ... on Charge { name: description price: amount ${MONEY} quantity: usageQuantity }
        ... on Credit { name: description price: money ${MONEY} }
        ... on SubscriptionStatus { plan { name: handle } }`)}
    }
  }`,
  data: z.object({ events: edgesShape(eventShape) }),
};

export const APP_EVENTS_QUERY = {
  text: `query AppEvents($appId: ID!, $occurredAtMin: DateTime!, $occurredAtMax: DateTime!, $after: String) {
    app(id: $appId) {
      events(first: 100, after: $after, occurredAtMin: $occurredAtMin, occurredAtMax: $occurredAtMax) {
        ${EDGES(`type occurredAt ${SHOP_FIELDS}
          ... on AppCreditEvent { credit: appCredit { name price: amount ${MONEY} } }
          ... on AppUsageRecordEvent { usage: charge { name price: amount ${MONEY} } }
          ... on AppPurchaseOneTimeEvent { purchase: charge { name price: amount ${MONEY} } }
          ... on AppSubscriptionEvent { subscription: charge { name } }`)}
      }
    }
  }`,
  data: z.object({
    app: z.object({
      events: edgesShape(
        z
          .looseObject({})
          .transform((node): unknown => ({
            ...node,
            about: node.credit ?? node.usage ?? node.purchase ?? node.subscription,
          }))
          .pipe(eventShape),
      ),
    }),
  }),
};

/**
 * Reads the app's events in a window of at most 365 days. Null if the organization lacks the `events` query.
 */
export async function readEvents(partner: Partner, { start, end }: Period): Promise<ShopifyEvent[] | null> {
  const filter = { subjectId: shopifyGid("App", partner.appId), occurredAtMin: start, occurredAtMax: end };
  const page = async (after?: string) => (await partner.request(EVENTS_QUERY, { filter, after })).events;
  // Shopify reports that the query is unavailable with an execution error whose text is not documented.
  const first = await page().catch((error: unknown) =>
    error instanceof ShopifyFault && error.state === "bad_reply" ? null : Promise.reject(error),
  );
  return first && (await allPages(first, page)).filter((each) => each !== null);
}

export async function readAppEvents(partner: Partner, { start, end }: Period): Promise<ShopifyEvent[]> {
  const variables = { appId: partnersGid("App", partner.appId), occurredAtMin: start, occurredAtMax: end };
  const page = async (after?: string) =>
    (await partner.request(APP_EVENTS_QUERY, { ...variables, after })).app.events;
  return (await allPages(await page(), page)).filter((each) => each !== null);
}
