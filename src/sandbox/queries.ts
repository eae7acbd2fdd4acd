// A shop's state in the shapes of the Admin API.

import { priceAfterDiscount } from "./billing";
import {
  type Discount,
  gid,
  isoTime,
  type Purchase,
  type Subscription,
  type UsageRecord,
  type Visit,
} from "./state";

interface Paging {
  first?: number;
  after?: string;
  reverse: boolean;
}

// Shopify drops trailing zeros, down to one: 29.0.
export const money = (amount: string, currencyCode: string) => ({
  amount: amount.includes(".") ? amount : `${amount}.0`,
  currencyCode,
});

export function paged<Item extends { id: string }, View>(items: readonly Item[], view: (item: Item) => View) {
  return ({ first, after, reverse }: Paging) => {
    if (!first || first > 250) throw new Error("first must be from 1 to 250");
    const ordered = reverse ? items.toReversed() : items;
    const start = after ? ordered.findIndex(({ id }) => btoa(id) === after) + 1 : 0;
    const page = ordered.slice(start, start + first);
    const last = page.at(-1);
    return {
      nodes: page.map(view),
      pageInfo: { hasNextPage: start + first < ordered.length, endCursor: last ? btoa(last.id) : null },
    };
  };
}

export const usageLineItemId = ({ id, recurring }: Subscription): string =>
  `${gid("AppSubscriptionLineItem", id)}?v=1&index=${recurring ? 1 : 0}`;

export function usageRecordView({ id, createdAt, amount, ...rest }: UsageRecord, currency: string) {
  return {
    ...rest,
    id: gid("AppUsageRecord", id),
    createdAt: isoTime(createdAt),
    price: money(amount, currency),
  };
}

function discountView(subscription: Subscription, { amount, percentage, intervals, left }: Discount) {
  const { currency } = subscription;
  return {
    durationLimitInIntervals: intervals,
    remainingDurationInIntervals: left,
    priceAfterDiscount: money(priceAfterDiscount(subscription).toFixed(), currency),
    value: amount
      ? { __typename: "AppSubscriptionDiscountAmount", amount: money(amount, currency) }
      : { __typename: "AppSubscriptionDiscountPercentage", percentage },
  };
}

function lineItemsOf(subscription: Subscription) {
  const { id, recurring, usage, currency } = subscription;
  const item = (itemId: string, pricingDetails: object, records: UsageRecord[]) => ({
    id: itemId,
    plan: { pricingDetails },
    usageRecords: paged(records, (record) => usageRecordView(record, currency)),
  });
  return [
    recurring &&
      item(
        `${gid("AppSubscriptionLineItem", id)}?v=1&index=0`,
        {
          __typename: "AppRecurringPricing",
          price: money(recurring.price, currency),
          interval: recurring.interval,
          discount: recurring.discount && discountView(subscription, recurring.discount),
        },
        [],
      ),
    usage &&
      item(
        usageLineItemId(subscription),
        {
          __typename: "AppUsagePricing",
          cappedAmount: money(usage.cap, currency),
          balanceUsed: money(usage.used, currency),
          terms: usage.terms,
          interval: "EVERY_30_DAYS",
        },
        usage.records,
      ),
  ].filter(Boolean);
}

export function subscriptionView(subscription: Subscription) {
  const { id, name, status, test, trialDays, createdAt, periodEnd, returnUrl } = subscription;
  return {
    ...{
      __typename: "AppSubscription",
      id: gid("AppSubscription", id),
      name,
      status,
      test,
      trialDays,
      returnUrl,
    },
    createdAt: isoTime(createdAt),
    currentPeriodEnd: status === "ACTIVE" && periodEnd !== null ? isoTime(periodEnd) : null,
    lineItems: lineItemsOf(subscription),
  };
}

export function purchaseView({ id, name, status, test, createdAt, amount, currency }: Purchase) {
  return {
    id: gid("AppPurchaseOneTime", id),
    name,
    status,
    test,
    createdAt: isoTime(createdAt),
    price: money(amount, currency),
  };
}

const SCOPES =
  `read_orders write_orders read_customers read_customer_payment_methods write_own_subscription_contracts
  write_products write_purchase_options read_payment_terms write_payment_mandate`.split(/\s+/);

export function queryRoot({ shop }: Visit, clientId: string) {
  const { id, name, email, domain } = shop;
  const subscriptions = shop.hidesSubscriptions ? [] : shop.subscriptions;
  return {
    shop: {
      id: gid("Shop", id),
      name,
      email,
      myshopifyDomain: domain,
      plan: { partnerDevelopment: shop.isDevelopment },
    },
    shopBillingPreferences: { currency: shop.currency },
    node: (wanted: { id: string }) =>
      subscriptions.map(subscriptionView).find((view) => view.id === wanted.id),
    currentAppInstallation: {
      id: gid("AppInstallation", id),
      app: { apiKey: clientId },
      accessScopes: [...SCOPES, ...(shop.readsAllOrders ? ["read_all_orders"] : [])]
        .filter((handle) => !shop.missingScopes?.includes(handle))
        .map((handle) => ({ handle })),
      activeSubscriptions: () =>
        subscriptions.filter(({ status }) => status === "ACTIVE").map(subscriptionView),
      allSubscriptions: paged(subscriptions, subscriptionView),
      oneTimePurchases: paged(shop.purchases, purchaseView),
      credits: paged(
        shop.credits.filter(({ status }) => status !== "FAILED"),
        (credit) => credit,
      ),
      metafield({ namespace, key }: { namespace?: string; key: string }) {
        const value = shop.metafields[`${namespace}.${key}`];
        return value && { id: gid("Metafield", id), value };
      },
    },
  };
}

export function sinceIn(query = ""): number {
  const since = Date.parse(/^updated_at:>='([^']+)'/.exec(query)?.[1] ?? "");
  if (Number.isNaN(since)) throw new Error("The sandbox needs the filter updated_at:>='TIME'");
  return since;
}
