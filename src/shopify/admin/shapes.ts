// Parses the Admin API's billing objects into Tallyhouse's types.

import Big from "big.js";
import { z } from "zod";
import { toDecimal } from "@/domain/money";
import type { Discount } from "@/domain/plans/discount";
import type { Terms } from "@/domain/plans/terms";
import { nearestMoney } from "@/domain/rounding";
import { dateTimeShape, moneyV2Shape } from "@/shopify/graphql";

const STATUSES = {
  PENDING: "pending",
  ACCEPTED: "pending",
  ACTIVE: "active",
  DECLINED: "declined",
  EXPIRED: "expired",
} as const;
const SUBSCRIPTION_STATUSES = { ...STATUSES, FROZEN: "frozen", CANCELLED: "cancelled" } as const;

function oneOf<Theirs extends string, Ours>(table: Record<Theirs, Ours>): z.ZodType<Ours> {
  return z.enum(Object.keys(table) as Theirs[]).transform((value) => table[value]);
}

const discountShape = z
  .object({
    durationLimitInIntervals: z.number().nullable(),
    remainingDurationInIntervals: z.number().nullable(),
    value: z.union([z.object({ amount: moneyV2Shape }), z.object({ percentage: z.number() })]),
  })
  .transform(({ value, durationLimitInIntervals: intervals, remainingDurationInIntervals: left }) => {
    const discount: Discount =
      "amount" in value
        ? { kind: "amount", value: new Big(toDecimal(value.amount)).toFixed(), intervals }
        : { kind: "percentage", value: new Big(value.percentage).times(100).round(4).toFixed(), intervals };
    return discount.value === "0" ? null : { discount, left };
  });

const pricing = z.discriminatedUnion("__typename", [
  z.object({
    __typename: z.literal("AppRecurringPricing"),
    price: moneyV2Shape,
    interval: oneOf<string, Terms["interval"]>({ EVERY_30_DAYS: "thirty_days", ANNUAL: "annual" }),
    discount: discountShape.nullable(),
  }),
  z.object({
    __typename: z.literal("AppUsagePricing"),
    cappedAmount: moneyV2Shape,
    balanceUsed: moneyV2Shape,
    terms: z.string(),
  }),
]);

export const SUBSCRIPTION_FIELDS = `
  fragment Subscription on AppSubscription {
    id name status test trialDays createdAt currentPeriodEnd returnUrl
    lineItems {
      id
      plan {
        pricingDetails {
          __typename
          ... on AppRecurringPricing {
            interval
            price { amount currencyCode }
            discount {
              durationLimitInIntervals
              remainingDurationInIntervals
              value {
                ... on AppSubscriptionDiscountAmount { amount { amount currencyCode } }
                ... on AppSubscriptionDiscountPercentage { percentage }
              }
            }
          }
          ... on AppUsagePricing {
            terms
            cappedAmount { amount currencyCode }
            balanceUsed { amount currencyCode }
          }
        }
      }
    }
  }`;

export const subscriptionShape = z
  .object({
    id: z.string(),
    name: z.string(),
    status: oneOf(SUBSCRIPTION_STATUSES),
    test: z.boolean(),
    trialDays: z.number(),
    createdAt: dateTimeShape,
    currentPeriodEnd: dateTimeShape.nullable(),
    returnUrl: z.string(),
    lineItems: z.array(z.object({ id: z.string(), plan: z.object({ pricingDetails: pricing }) })).min(1),
  })
  .transform(({ lineItems, ...subscription }) => {
    // Line items are found by type, because their order differs from one subscription to the next.
    const items = lineItems.map(({ id, plan }) => ({ id, ...plan.pricingDetails }));
    const recurring = items.find((item) => item.__typename === "AppRecurringPricing");
    const usage = items.find((item) => item.__typename === "AppUsagePricing");
    return {
      ...subscription,
      price: recurring?.price ?? nearestMoney("0", usage?.cappedAmount.currency ?? ""),
      interval: recurring?.interval ?? "thirty_days",
      discount: recurring?.discount?.discount ?? null,
      discountIntervalsLeft: recurring?.discount?.left ?? null,
      usage: usage
        ? { lineItemId: usage.id, cap: usage.cappedAmount, used: usage.balanceUsed, terms: usage.terms }
        : null,
    };
  });

export const PURCHASE_FIELDS =
  "fragment Purchase on AppPurchaseOneTime { id name status test createdAt price { amount currencyCode } }";

export const purchaseShape = z.object({
  id: z.string(),
  name: z.string(),
  status: oneOf(STATUSES),
  test: z.boolean(),
  createdAt: dateTimeShape,
  price: moneyV2Shape,
});

export const USAGE_RECORD_FIELDS =
  "fragment UsageRecord on AppUsageRecord { id description idempotencyKey createdAt price { amount currencyCode } }";

export const usageRecordShape = z.object({
  id: z.string(),
  description: z.string(),
  idempotencyKey: z.string().nullable(),
  createdAt: dateTimeShape,
  price: moneyV2Shape,
});

export type ShopifySubscription = z.infer<typeof subscriptionShape>;
export type ShopifyPurchase = z.infer<typeof purchaseShape>;
export type ShopifyUsageRecord = z.infer<typeof usageRecordShape>;
