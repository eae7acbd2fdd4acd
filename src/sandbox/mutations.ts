import Big from "big.js";
import { bill, creditUnused, isRunning, setStatus, trialEnd } from "./billing";
import { purchaseView, subscriptionView, usageLineItemId, usageRecordView } from "./queries";
import { check, DAY, gid, nextId, type Purchase, type Subscription, type Visit } from "./state";
import { announceNearCap } from "./webhooks";

interface MoneyInput {
  amount: string;
  currencyCode: string;
}

interface CreateInput {
  name: string;
  returnUrl: string;
  trialDays?: number | null;
  test: boolean;
  replacementBehavior: Subscription["replacement"];
  lineItems: {
    plan: {
      appRecurringPricingDetails?: {
        price: MoneyInput;
        interval?: "EVERY_30_DAYS" | "ANNUAL";
        discount?: { durationLimitInIntervals?: number; value?: { amount?: string; percentage?: number } };
      };
      appUsagePricingDetails?: { cappedAmount: MoneyInput; terms: string };
    };
  }[];
}

const decimal = ({ amount }: MoneyInput): string => new Big(amount).toFixed();

function newSubscription({ shop, now }: Visit, input: CreateInput): Subscription {
  const [recurring, ...otherRecurring] = input.lineItems.flatMap(
    ({ plan }) => plan.appRecurringPricingDetails ?? [],
  );
  const [usage, ...otherUsage] = input.lineItems.flatMap(({ plan }) => plan.appUsagePricingDetails ?? []);
  const currency = (recurring?.price ?? usage?.cappedAmount)?.currencyCode;
  check(
    currency && otherRecurring.length + otherUsage.length === 0,
    "A subscription has at most one line item of each type, and at least one",
  );
  check(!usage || usage.cappedAmount.currencyCode === currency, "All line items must have the same currency");
  check(!usage || recurring?.interval !== "ANNUAL", "Annual subscriptions do not support usage pricing");
  check(!recurring || new Big(recurring.price.amount).gt(0), "Price must be greater than zero");
  const { durationLimitInIntervals: intervals = null, value } = recurring?.discount ?? {};
  check(intervals === null || intervals > 0, "Duration limit must be greater than zero");
  check((value?.percentage ?? 0) <= 1, "Discount percentage must be a fraction of 1");

  const discount = value
    ? {
        amount: value.amount && new Big(value.amount).toFixed(),
        percentage: value.percentage,
        intervals,
        left: intervals,
      }
    : null;
  return {
    ...{
      id: nextId(shop),
      name: input.name,
      test: input.test,
      returnUrl: input.returnUrl,
      replacement: input.replacementBehavior,
      currency,
    },
    ...{
      status: "PENDING",
      trialDays: input.trialDays ?? 0,
      createdAt: now,
      periodEnd: null,
      paid: "0",
      isReplaced: false,
    },
    recurring: recurring
      ? { price: decimal(recurring.price), interval: recurring.interval ?? "EVERY_30_DAYS", discount }
      : null,
    usage: usage
      ? { cap: decimal(usage.cappedAmount), requestedCap: null, terms: usage.terms, used: "0", records: [] }
      : null,
  };
}

export function adminMutations(visit: Visit, approvalUrl: (id: string) => string, usesAppPricing: boolean) {
  const { shop, now } = visit;
  const subscriptionOf = (id: string) => {
    const subscription = shop.subscriptions.find((each) => gid("AppSubscription", each.id) === id);
    check(subscription, "The app subscription was not found");
    return subscription;
  };
  const usageItemOf = (id: string, { currencyCode }: MoneyInput) => {
    const subscription = shop.subscriptions.find((each) => usageLineItemId(each) === id);
    check(
      subscription?.usage && subscription.status === "ACTIVE",
      "The line item is not on an active subscription",
    );
    check(currencyCode === subscription.currency, "The currency must match the subscription's");
    return { subscription, usage: subscription.usage };
  };

  return {
    appSubscriptionCreate(input: CreateInput) {
      check(!usesAppPricing, "Managed Pricing Apps cannot use the Billing API (to create charges).");
      const subscription = newSubscription(visit, input);
      shop.subscriptions.push(subscription);
      return {
        appSubscription: subscriptionView(subscription),
        confirmationUrl: approvalUrl(subscription.id),
      };
    },

    appSubscriptionCancel({ id, prorate }: { id: string; prorate: boolean }) {
      const subscription = subscriptionOf(id);
      check(
        isRunning(subscription) || subscription.status === "PENDING",
        "The app subscription cannot be cancelled",
      );
      if (prorate) creditUnused(visit, subscription);
      setStatus(visit, subscription, "CANCELLED");
      return { appSubscription: subscriptionView(subscription) };
    },

    appSubscriptionTrialExtend({ id, days }: { id: string; days: number }) {
      const subscription = subscriptionOf(id);
      check(days >= 1 && days <= 1000, "Days must be from 1 to 1000");
      check(subscription.status === "ACTIVE", "The app subscription is not active");
      check(trialEnd(subscription) > now, "The trial is not active");
      subscription.trialDays += days;
      subscription.periodEnd = (subscription.periodEnd ?? now) + days * DAY;
      return { appSubscription: subscriptionView(subscription) };
    },

    appSubscriptionLineItemUpdate({ id, cappedAmount }: { id: string; cappedAmount: MoneyInput }) {
      const { subscription, usage } = usageItemOf(id, cappedAmount);
      check(new Big(cappedAmount.amount).gt(usage.cap), "The capped amount can only be raised");
      usage.requestedCap = decimal(cappedAmount);
      return {
        appSubscription: subscriptionView(subscription),
        confirmationUrl: approvalUrl(subscription.id),
      };
    },

    appUsageRecordCreate(input: {
      subscriptionLineItemId: string;
      price: MoneyInput;
      description: string;
      idempotencyKey?: string | null;
    }) {
      const { price, description, idempotencyKey = null } = input;
      check((idempotencyKey ?? "").length <= 255, "The idempotency key is too long");
      // An idempotency key is unique across the shop, not just within one subscription.
      for (const { usage, currency } of shop.subscriptions) {
        const earlier =
          idempotencyKey && usage?.records.find((record) => record.idempotencyKey === idempotencyKey);
        if (earlier) return { appUsageRecord: usageRecordView(earlier, currency) };
      }
      const { subscription, usage } = usageItemOf(input.subscriptionLineItemId, price);
      const used = new Big(usage.used).plus(price.amount);
      check(new Big(price.amount).gt(0), "Price must be greater than zero");
      check(used.lte(usage.cap), "Total price exceeds balance remaining");

      const record = {
        id: nextId(shop),
        createdAt: now,
        description,
        idempotencyKey,
        amount: decimal(price),
      };
      const warningLevel = new Big(usage.cap).times(0.9);
      const crossesWarning = warningLevel.gt(usage.used) && warningLevel.lte(used);
      usage.records.push(record);
      usage.used = used.toFixed();
      bill(visit, "AppUsageSale", {
        ...subscription,
        id: gid("AppUsageRecord", record.id),
        name: description,
        amount: record.amount,
      });
      if (crossesWarning) announceNearCap(visit, subscription);
      return { appUsageRecord: usageRecordView(record, subscription.currency) };
    },

    appPurchaseOneTimeCreate({
      price,
      ...input
    }: {
      name: string;
      price: MoneyInput;
      returnUrl: string;
      test: boolean;
    }) {
      check(
        new Big(price.amount).gte(0.5) && new Big(price.amount).lte(10_000),
        "Price must be from 0.50 to 10,000",
      );
      const purchase: Purchase = {
        ...input,
        id: nextId(shop),
        status: "PENDING",
        createdAt: now,
        amount: decimal(price),
        currency: price.currencyCode,
      };
      shop.purchases.push(purchase);
      return { appPurchaseOneTime: purchaseView(purchase), confirmationUrl: approvalUrl(purchase.id) };
    },

    metafieldsSet({
      metafields,
    }: {
      metafields: { ownerId: string; namespace?: string; key: string; value: string }[];
    }) {
      check(
        metafields.every(({ ownerId }) => ownerId === gid("AppInstallation", shop.id)),
        "Owner does not exist",
      );
      for (const { namespace, key, value } of metafields) shop.metafields[`${namespace}.${key}`] = value;
      return { metafields: metafields.map(({ value }) => ({ id: gid("Metafield", shop.id), value })) };
    },
  };
}
