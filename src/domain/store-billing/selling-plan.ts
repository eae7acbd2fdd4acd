import Big from "big.js";
import { z } from "zod";
import { keysOf } from "@/domain/collections";
import {
  countField,
  dayField,
  decimalField,
  requiredText,
  shopifyIdField,
  WHEN_FIELDS_VALID,
} from "@/domain/fields";
import { priceAdjustmentSchema } from "./fields";

export const PLAN_CATEGORIES = { pre_order: "Pre-order", try_before_you_buy: "Try before you buy" } as const;
export const DELIVERY_TRIGGERS = {
  asap: "As soon as possible",
  exact_time: "On a day",
  unknown: "Not known yet",
} as const;
export const INVENTORY_RESERVE_OPTIONS = {
  on_sale: "When it is ordered",
  on_fulfillment: "When it is fulfilled",
} as const;
export const CHECKOUT_CHARGES = { percentage: "A percentage", price: "An amount" } as const;
export const BALANCE_TRIGGERS = {
  exact_time: "On a day",
  time_after_checkout: "Some days after checkout",
  no_remaining_balance: "Nothing is left",
} as const;

const optionalDay = z.union([z.literal(""), dayField], "Enter a date as YYYY-MM-DD.").default("");

/**
 * A selling plan for pre-orders or try-before-you-buy. It has only fixed policies, and at most one pricing
 * policy, because Shopify does not mix fixed policies with recurring ones.
 */
export const sellingPlanSchema = z
  .strictObject({
    name: requiredText(100),
    category: z.enum(keysOf(PLAN_CATEGORIES)),
    productIds: z.array(shopifyIdField("product")).max(100).default([]),
    variantIds: z.array(shopifyIdField("variant")).max(100).default([]),
    pricing: priceAdjustmentSchema.nullable().default(null),
    delivery: z.strictObject({ trigger: z.enum(keysOf(DELIVERY_TRIGGERS)), on: optionalDay }),
    reserve: z.enum(keysOf(INVENTORY_RESERVE_OPTIONS)),
    checkout: z.strictObject({ type: z.enum(keysOf(CHECKOUT_CHARGES)), value: decimalField(3, "10") }),
    balance: z.strictObject({
      trigger: z.enum(keysOf(BALANCE_TRIGGERS)),
      on: optionalDay,
      days: countField(1, 365).nullable().default(null),
    }),
  })
  .superRefine(({ delivery, checkout, balance }, check) => {
    const refuse = (path: string, message: string) =>
      check.addIssue({ code: "custom", path: path.split("."), message });
    const exactlyWhen = (isNeeded: boolean, path: string, value: unknown) =>
      isNeeded !== Boolean(value) &&
      refuse(
        path,
        isNeeded ? "Fill this in." : "The chosen trigger does not use this field. Leave it blank.",
      );
    exactlyWhen(delivery.trigger === "exact_time", "delivery.on", delivery.on);
    exactlyWhen(balance.trigger === "exact_time", "balance.on", balance.on);
    exactlyWhen(balance.trigger === "time_after_checkout", "balance.days", balance.days);
    const isAllAtCheckout = checkout.type === "percentage" && checkout.value === "100";
    if (checkout.type === "percentage" && new Big(checkout.value).gt(100))
      refuse("checkout.value", "At most 100%.");
    else if (isAllAtCheckout !== (balance.trigger === "no_remaining_balance"))
      refuse(
        "balance.trigger",
        isAllAtCheckout
          ? "All of it is paid at checkout, so no balance is left."
          : "Only 100% at checkout leaves no balance. Say when the rest is due.",
      );
  }, WHEN_FIELDS_VALID);

export type NewSellingPlan = z.infer<typeof sellingPlanSchema>;
