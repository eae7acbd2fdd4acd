import Big from "big.js";
import { z } from "zod";
import { type Money, parseMoney } from "@/domain/money";
import type { Discount } from "@/domain/plans/discount";
import type { Offer } from "@/domain/subscriptions/offer";
import type { Admin, AdminDocument } from "./client";
import { ShopifyFault, ShopifyRefusal } from "./errors";
import { PLAN_METAFIELD } from "./queries";
import { moneyInput } from "./shapes";

interface Payload {
  userErrors: { message: string }[];
  made: { id: string } | { id: string }[] | null;
  confirmationUrl?: string | null;
}

const payloadShape = z.object({
  payload: z.object({
    userErrors: z.array(z.object({ message: z.string() })),
    made: z.union([z.object({ id: z.string() }), z.array(z.object({ id: z.string() }))]).nullable(),
    confirmationUrl: z
      .url({ protocol: /^https?$/ })
      .nullable()
      .optional(),
  }),
});

/** Each asks only for the id of what it made. What Shopify then holds is read by the sync, like any other change. */
function mutation(
  field: string,
  parameters: Record<string, string>,
  selection: string,
): AdminDocument<{ payload: Payload }> {
  const declared = Object.entries(parameters).map(([name, type]) => `$${name}: ${type}`);
  const passed = Object.keys(parameters).map((name) => `${name}: $${name}`);
  return {
    text: `mutation ${field}(${declared.join(", ")}) { payload: ${field}(${passed.join(", ")}) { userErrors { message } ${selection} } }`,
    data: payloadShape,
  };
}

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

export interface Made {
  shopifyId: string;
  /** Where the merchant approves it. Shopify gives it once, and no query gives it again. */
  confirmationUrl: string | null;
}

async function mutate(
  admin: Admin,
  document: AdminDocument<{ payload: Payload }>,
  variables: Record<string, unknown>,
): Promise<Made> {
  const { userErrors, made, confirmationUrl = null } = (await admin.request(document, variables)).payload;
  if (userErrors.length > 0) throw new ShopifyRefusal(userErrors.map(({ message }) => message).join(" "));
  const [first] = [made ?? []].flat();
  if (!first)
    throw new ShopifyFault("bad_reply", "Shopify answered with neither a result nor a reason.", true);
  return { shopifyId: first.id, confirmationUrl };
}

function discountInput({ kind, value, intervals }: Discount) {
  // Shopify types a percentage as a Float, and as a fraction.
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
): Promise<Made> {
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

export function cancelSubscription(admin: Admin, id: string, prorate: boolean): Promise<Made> {
  return mutate(admin, MUTATIONS.cancel, { id, prorate });
}

export function extendTrial(admin: Admin, id: string, days: number): Promise<Made> {
  return mutate(admin, MUTATIONS.extendTrial, { id, days });
}

export function raiseCap(admin: Admin, lineItemId: string, cap: Money): Promise<Made> {
  return mutate(admin, MUTATIONS.raiseCap, { id: lineItemId, cappedAmount: moneyInput(cap) });
}

export function createPurchase(
  admin: Admin,
  { price, ...purchase }: { name: string; price: Money; test: boolean; returnUrl: string },
): Promise<Made> {
  return mutate(admin, MUTATIONS.purchase, { ...purchase, price: moneyInput(price) });
}

export function createUsageRecord(
  admin: Admin,
  lineItemId: string,
  price: Money,
  description: string,
  idempotencyKey: string,
): Promise<Made> {
  return mutate(admin, MUTATIONS.usage, {
    subscriptionLineItemId: lineItemId,
    price: moneyInput(price),
    description,
    idempotencyKey,
  });
}

export function setPlanMetafield(admin: Admin, installationId: string, value: string): Promise<Made> {
  return mutate(admin, MUTATIONS.metafields, {
    metafields: [{ ...PLAN_METAFIELD, ownerId: installationId, type: "json", value }],
  });
}
