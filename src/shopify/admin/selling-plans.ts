import { z } from "zod";
import { formatMoney } from "@/domain/money";
import { noonOf } from "@/domain/store-billing/fields";
import type { NewSellingPlan } from "@/domain/store-billing/selling-plan";
import {
  BALANCE_TRIGGERS,
  DELIVERY_TRIGGERS,
  INVENTORY_RESERVE_OPTIONS,
  PLAN_CATEGORIES,
} from "@/domain/store-billing/selling-plan";
import { plural } from "@/domain/text";
import { formatDay } from "@/domain/time";
import type { MutationResult } from "@/shopify/graphql";
import { dateTimeShape, moneyV2Shape, mutate, mutation } from "@/shopify/graphql";
import { bareId, shopifyGid } from "@/shopify/ids";
import { allPages, connection, PAGE_INFO } from "@/shopify/pages";
import type { Admin } from "./client";
import { adjustmentInput } from "./contract-mutations";

const VALUE = (percentageType: string) =>
  `{ ... on MoneyV2 { amount currencyCode } ... on ${percentageType} { percentage } }`;
const valueInWords = z.union([
  moneyV2Shape.transform(formatMoney),
  z.object({ percentage: z.number() }).transform(({ percentage }) => `${percentage}%`),
]);
const lower = z.string().toLowerCase();
const worded = (labels: Record<string, string>, name = ""): string =>
  labels[name] ?? name.replaceAll("_", " ");

/**
 * Parses a selling plan. A plan with recurring policies lacks the fixed policies' fields, and becomes null.
 */
const planShape = z
  .object({
    id: z.string().transform(bareId),
    name: z.string(),
    createdAt: dateTimeShape,
    category: lower.nullable(),
    inventoryPolicy: z.object({ reserve: lower }).nullable(),
    pricingPolicies: z.array(z.object({ adjustmentType: lower, adjustmentValue: valueInWords }).partial()),
    deliveryPolicy: z
      .object({ fulfillmentTrigger: lower, fulfillmentExactTime: dateTimeShape.nullable() })
      .partial(),
    billingPolicy: z
      .object({
        checkoutCharge: z.object({ value: valueInWords }),
        remainingBalanceChargeTrigger: lower,
        remainingBalanceChargeExactTime: dateTimeShape.nullable(),
        remainingBalanceChargeTimeAfterCheckout: z.string().nullable(),
      })
      .partial(),
  })
  .transform(
    ({
      id: shopifyId,
      name,
      createdAt,
      category,
      inventoryPolicy,
      pricingPolicies: [pricing],
      deliveryPolicy: delivery,
      billingPolicy: billing,
    }) => {
      if (!billing.checkoutCharge) return null;
      const { remainingBalanceChargeExactTime: dueOn, remainingBalanceChargeTimeAfterCheckout: dueAfter } =
        billing;
      const facts = {
        Price: pricing?.adjustmentValue
          ? `${pricing.adjustmentValue}${pricing.adjustmentType === "price" ? "" : " off"}`
          : "Unchanged",
        "At checkout": billing.checkoutCharge.value,
        Balance: dueOn
          ? formatDay(dueOn)
          : dueAfter
            ? `${dueAfter.replace(/^P(\d+)D$/, (_all, days) => plural(Number(days), "day"))} after checkout`
            : worded(BALANCE_TRIGGERS, billing.remainingBalanceChargeTrigger),
        Delivery: delivery.fulfillmentExactTime
          ? formatDay(delivery.fulfillmentExactTime)
          : worded(DELIVERY_TRIGGERS, delivery.fulfillmentTrigger),
        "Stock is taken": worded(INVENTORY_RESERVE_OPTIONS, inventoryPolicy?.reserve ?? "on_sale"),
      };
      return { shopifyId, name, createdAt, category: category ?? "other", facts };
    },
  );

export const SELLING_PLAN_DOCUMENTS = {
  // With no `query` argument, Shopify lists only the calling app's selling plan groups.
  sellingPlans: {
    text: `query SellingPlans($after: String) {
      sellingPlanGroups(first: 3, after: $after) { nodes { merchantCode sellingPlans(first: 31) { nodes {
        id name createdAt category inventoryPolicy { reserve }
        pricingPolicies { ... on SellingPlanFixedPricingPolicy { adjustmentType adjustmentValue ${VALUE("SellingPlanPricingPolicyPercentageValue")} } }
        deliveryPolicy { ... on SellingPlanFixedDeliveryPolicy { fulfillmentTrigger fulfillmentExactTime } }
        billingPolicy { ... on SellingPlanFixedBillingPolicy {
          checkoutCharge { value ${VALUE("SellingPlanCheckoutChargePercentageValue")} }
          remainingBalanceChargeTrigger remainingBalanceChargeExactTime remainingBalanceChargeTimeAfterCheckout
        } }
      } } } ${PAGE_INFO} }
    }`,
    data: z.object({
      sellingPlanGroups: connection(
        z.object({ merchantCode: z.string(), sellingPlans: z.object({ nodes: z.array(planShape) }) }),
      ),
    }),
  },
  createGroup: mutation(
    "sellingPlanGroupCreate",
    { input: "SellingPlanGroupInput!", resources: "SellingPlanGroupResourceInput" },
    "made: sellingPlanGroup { id }",
  ),
};

/** Reads the app's selling plans that have fixed policies. Plans for subscriptions are left out. */
export async function readSellingPlans(admin: Admin) {
  const page = async (after?: string) =>
    (await admin.request(SELLING_PLAN_DOCUMENTS.sellingPlans, { after })).sellingPlanGroups;
  return (await allPages(await page(), page)).flatMap(({ merchantCode: code, sellingPlans }) =>
    sellingPlans.nodes.flatMap((plan) => (plan ? { ...plan, code } : [])),
  );
}

export function createSellingPlanGroup(
  admin: Admin,
  plan: NewSellingPlan,
  merchantCode: string,
): Promise<MutationResult> {
  const { name, category, pricing, delivery, checkout, balance } = plan;
  const timeOf = (day: string) => (day ? noonOf(day).toISOString() : undefined);
  const sellingPlan = {
    name,
    options: [name],
    category: category.toUpperCase(),
    pricingPolicies: pricing ? [{ fixed: adjustmentInput(pricing) }] : [],
    inventoryPolicy: { reserve: plan.reserve.toUpperCase() },
    deliveryPolicy: {
      fixed: {
        fulfillmentTrigger: delivery.trigger.toUpperCase(),
        fulfillmentExactTime: timeOf(delivery.on),
      },
    },
    billingPolicy: {
      fixed: {
        checkoutCharge: {
          type: checkout.type.toUpperCase(),
          value: adjustmentInput(checkout).adjustmentValue,
        },
        remainingBalanceChargeTrigger: balance.trigger.toUpperCase(),
        remainingBalanceChargeExactTime: timeOf(balance.on),
        remainingBalanceChargeTimeAfterCheckout: balance.days ? `P${balance.days}D` : undefined,
      },
    },
  };
  return mutate(admin, SELLING_PLAN_DOCUMENTS.createGroup, {
    input: { name, merchantCode, options: [PLAN_CATEGORIES[category]], sellingPlansToCreate: [sellingPlan] },
    resources: {
      productIds: plan.productIds.map((id) => shopifyGid("Product", id)),
      productVariantIds: plan.variantIds.map((id) => shopifyGid("ProductVariant", id)),
    },
  });
}
