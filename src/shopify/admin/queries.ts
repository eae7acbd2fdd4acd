import { z } from "zod";
import { ShopifyFault } from "@/shopify/errors";
import { bareId } from "@/shopify/ids";
import { allPages, connection, PAGE_INFO } from "@/shopify/pages";
import type { Admin } from "./client";
import {
  PURCHASE_FIELDS,
  purchaseShape,
  type ShopifyPurchase,
  type ShopifySubscription,
  type ShopifyUsageRecord,
  SUBSCRIPTION_FIELDS,
  subscriptionShape,
  USAGE_RECORD_FIELDS,
  usageRecordShape,
} from "./shapes";

export const PLAN_METAFIELD = { namespace: "tallyhouse", key: "plan" };

// These page sizes keep a query's cost far below Shopify's limit of 1,000 points.
const subscriptionsPage = (after: string) =>
  `allSubscriptions(first: 20${after}) { nodes { ...Subscription } ${PAGE_INFO} }`;
const purchasesPage = (after: string) =>
  `oneTimePurchases(first: 50${after}) { nodes { ...Purchase } ${PAGE_INFO} }`;

export const QUERIES = {
  billing: {
    text: `query Billing {
      shop { id name email plan { partnerDevelopment } }
      shopBillingPreferences { currency }
      currentAppInstallation {
        id
        app { apiKey }
        accessScopes { handle }
        metafield(namespace: "${PLAN_METAFIELD.namespace}", key: "${PLAN_METAFIELD.key}") { value }
        ${subscriptionsPage("")}
        ${purchasesPage("")}
      }
    } ${SUBSCRIPTION_FIELDS} ${PURCHASE_FIELDS}`,
    data: z.object({
      shop: z.object({
        id: z.string(),
        name: z.string(),
        email: z.string(),
        plan: z.object({ partnerDevelopment: z.boolean() }),
      }),
      shopBillingPreferences: z.object({ currency: z.string() }),
      currentAppInstallation: z.object({
        id: z.string(),
        app: z.object({ apiKey: z.string() }),
        accessScopes: z.array(z.object({ handle: z.string() })),
        metafield: z.object({ value: z.string() }).nullable(),
        allSubscriptions: connection(subscriptionShape),
        oneTimePurchases: connection(purchaseShape),
      }),
    }),
  },
  moreSubscriptions: {
    text: `query MoreSubscriptions($after: String!) { currentAppInstallation { ${subscriptionsPage(", after: $after")} } } ${SUBSCRIPTION_FIELDS}`,
    data: z.object({ currentAppInstallation: z.object({ allSubscriptions: connection(subscriptionShape) }) }),
  },
  morePurchases: {
    text: `query MorePurchases($after: String!) { currentAppInstallation { ${purchasesPage(", after: $after")} } } ${PURCHASE_FIELDS}`,
    data: z.object({ currentAppInstallation: z.object({ oneTimePurchases: connection(purchaseShape) }) }),
  },
  usageRecords: {
    text: `query UsageRecords($id: ID!, $after: String) {
      node(id: $id) {
        ... on AppSubscription { lineItems { id usageRecords(first: 100, after: $after, reverse: true) { nodes { ...UsageRecord } ${PAGE_INFO} } } }
      }
    } ${USAGE_RECORD_FIELDS}`,
    data: z.object({
      node: z.object({
        lineItems: z.array(z.object({ id: z.string(), usageRecords: connection(usageRecordShape) })),
      }),
    }),
  },
};

/** Everything that the Admin API reports about one shop's billing. */
export interface ShopBilling {
  shop: { id: string; name: string; email: string; isDevelopment: boolean; currency: string };
  installationId: string;
  clientId: string;
  scopes: string[];
  planMetafield: string | null;
  subscriptions: ShopifySubscription[];
  purchases: ShopifyPurchase[];
}

/**
 * Reads a shop's billing. This takes one call, unless the subscriptions or purchases fill more than a page.
 */
export async function readBilling(admin: Admin): Promise<ShopBilling> {
  const {
    shop,
    shopBillingPreferences,
    currentAppInstallation: installation,
  } = await admin.request(QUERIES.billing);
  return {
    shop: {
      id: bareId(shop.id),
      name: shop.name,
      email: shop.email,
      isDevelopment: shop.plan.partnerDevelopment,
      currency: shopBillingPreferences.currency,
    },
    installationId: installation.id,
    clientId: installation.app.apiKey,
    scopes: installation.accessScopes.map(({ handle }) => handle),
    planMetafield: installation.metafield?.value ?? null,
    subscriptions: await allPages(
      installation.allSubscriptions,
      async (after) =>
        (await admin.request(QUERIES.moreSubscriptions, { after })).currentAppInstallation.allSubscriptions,
    ),
    purchases: await allPages(
      installation.oneTimePurchases,
      async (after) =>
        (await admin.request(QUERIES.morePurchases, { after })).currentAppInstallation.oneTimePurchases,
    ),
  };
}

/**
 * Reads a subscription's usage records, newest first, and stops after the first page that reaches back before
 * `since`. `isWhole` is true if every record was read.
 */
export async function readUsageRecords(
  admin: Admin,
  { id, usage }: ShopifySubscription,
  since: Date | null,
): Promise<{ records: ShopifyUsageRecord[]; isWhole: boolean }> {
  let isWhole = false;
  const page = async (after?: string) => {
    const item = (await admin.request(QUERIES.usageRecords, { id, after })).node.lineItems.find(
      (each) => each.id === usage?.lineItemId,
    );
    if (!item) throw new ShopifyFault("bad_reply", "The subscription has lost its usage line item.");
    isWhole = !item.usageRecords.pageInfo.hasNextPage;
    return item.usageRecords;
  };
  const records = await allPages(
    await page(),
    page,
    (nodes) => since !== null && nodes.some(({ createdAt }) => createdAt < since),
  );
  return { records, isWhole };
}
