import Big from "big.js";
import { type Money, parseMoney } from "@/domain/money";
import type { Discount } from "@/domain/plans/discount";
import type { Offer } from "@/domain/subscriptions/offer";
import type { MutationResult } from "@/shopify/graphql";
import { moneyInput, mutate, mutation } from "@/shopify/graphql";
import type { Admin } from "./client";
import { PLAN_METAFIELD } from "./queries";

export const MUTATIONS = {
  create: mutation(
    "appSubscriptionCreate",
    {
      name: "String!",
      returnUrl: "URL!",
      lineItems: "[AppSubscriptionLineItemInput!]!",
      trialDays: "Int",
      test: "Boolean",
      replacementBehavior: "AppSubscriptionReplacementBehavior",
    },
    "made: appSubscription { id } confirmationUrl",
  ),
  cancel: mutation(
    "appSubscriptionCancel",
    { id: "ID!", prorate: "Boolean" },
    "made: appSubscription { id }",
  ),
  extendTrial: mutation(
    "appSubscriptionTrialExtend",
    { id: "ID!", days: "Int!" },
    "made: appSubscription { id }",
  ),
  raiseCap: mutation(
    "appSubscriptionLineItemUpdate",
    { id: "ID!", cappedAmount: "MoneyInput!" },
    "made: appSubscription { id } confirmationUrl",
  ),
  purchase: mutation(
    "appPurchaseOneTimeCreate",
    { name: "String!", price: "MoneyInput!", returnUrl: "URL!", test: "Boolean" },
    "made: appPurchaseOneTime { id } confirmationUrl",
  ),
  usage: mutation(
    "appUsageRecordCreate",
    { subscriptionLineItemId: "ID!", price: "MoneyInput!", description: "String!", idempotencyKey: "String" },
    "made: appUsageRecord { id }",
  ),
  metafields: mutation("metafieldsSet", { metafields: "[MetafieldsSetInput!]!" }, "made: metafields { id }"),
};

function discountInput({ kind, value, intervals }: Discount) {
  // Shopify takes a percentage as a Float fraction: 0.2 means 20%.
  return {
    value: kind === "amount" ? { amount: value } : { percentage: new Big(value).div(100).toNumber() },
    durationLimitInIntervals: intervals ?? undefined,
  };
}

const REPLACEMENTS = {
  standard: "STANDARD",
  immediately: "APPLY_IMMEDIATELY",
  next_cycle: "APPLY_ON_NEXT_BILLING_CYCLE",
};

export function createSubscription(
  admin: Admin,
  offer: Omit<Offer, "planId" | "discountCode">,
  returnUrl: string,
): Promise<MutationResult> {
  const { name, terms, discount, test, replacement } = offer;
  const priced = (decimal: string) => moneyInput(parseMoney(decimal, terms.currency));
  const recurring = {
    price: priced(terms.baseFee),
    interval: terms.interval === "annual" ? "ANNUAL" : "EVERY_30_DAYS",
    discount: discount ? discountInput(discount) : undefined,
  };
  const plans = [
    terms.baseFee !== "0" && { appRecurringPricingDetails: recurring },
    terms.cap && {
      appUsagePricingDetails: { cappedAmount: priced(terms.cap.amount), terms: terms.cap.description },
    },
  ];
  const lineItems = plans.filter(Boolean).map((plan) => ({ plan }));
  return mutate(admin, MUTATIONS.create, {
    name,
    returnUrl,
    lineItems,
    test,
    trialDays: terms.trialDays,
    replacementBehavior: REPLACEMENTS[replacement],
  });
}

export function cancelSubscription(admin: Admin, id: string, prorate: boolean): Promise<MutationResult> {
  return mutate(admin, MUTATIONS.cancel, { id, prorate });
}

export function extendTrial(admin: Admin, id: string, days: number): Promise<MutationResult> {
  return mutate(admin, MUTATIONS.extendTrial, { id, days });
}

export function raiseCap(admin: Admin, lineItemId: string, cap: Money): Promise<MutationResult> {
  return mutate(admin, MUTATIONS.raiseCap, { id: lineItemId, cappedAmount: moneyInput(cap) });
}

export function createPurchase(
  admin: Admin,
  { price, ...purchase }: { name: string; price: Money; test: boolean; returnUrl: string },
): Promise<MutationResult> {
  return mutate(admin, MUTATIONS.purchase, { ...purchase, price: moneyInput(price) });
}

export function createUsageRecord(
  admin: Admin,
  lineItemId: string,
  price: Money,
  description: string,
  idempotencyKey: string,
): Promise<MutationResult> {
  return mutate(admin, MUTATIONS.usage, {
    subscriptionLineItemId: lineItemId,
    price: moneyInput(price),
    description,
    idempotencyKey,
  });
}

export function setPlanMetafield(
  admin: Admin,
  installationId: string,
  value: string,
): Promise<MutationResult> {
  return mutate(admin, MUTATIONS.metafields, {
    metafields: [{ ...PLAN_METAFIELD, ownerId: installationId, type: "json", value }],
  });
}
