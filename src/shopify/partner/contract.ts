import Big from "big.js";
import { z } from "zod";
import type { AppPricingContract, Meter, PricedPlan } from "@/domain/app-pricing/contract";
import { toDecimal } from "@/domain/money";
import type { Discount } from "@/domain/plans/discount";
import type { MutationResult } from "@/shopify/graphql";
import { dateTimeShape, decimalShape, moneyV2Shape, mutate, mutation } from "@/shopify/graphql";
import { asAdminGid, shopifyGid } from "@/shopify/ids";
import type { Partner } from "./client";

const plain = decimalShape.transform((text) => new Big(text).toFixed());

const price = z.discriminatedUnion("__typename", [
  z.object({ __typename: z.literal("FlatRatePrice"), currency: z.string(), amount: plain }),
  z.object({
    __typename: z.literal("TieredPrice"),
    currency: z.string(),
    tiersMode: z.enum(["GRADUATED", "VOLUME"]),
    tiers: z.array(z.object({ upTo: z.number().nullable(), amountPerUnit: plain, amount: plain })).min(1),
  }),
]);

const item = z.object({
  handle: z.string().nullable(),
  description: z.string().nullable(),
  price,
  discount: z
    .object({
      amount: plain.nullable(),
      percentage: z.number().nullable(),
      originalDiscountCycles: z.number().nullable(),
      remainingDiscountCycles: z.number().nullable(),
    })
    .nullable(),
  usage: z.object({ quantity: z.number(), cost: moneyV2Shape }).nullable(),
});

const plan = z.object({ billingPeriod: z.enum(["ANNUAL", "EVERY_30_DAYS"]), items: z.array(item).min(1) });

const PLAN_FIELDS = `billingPeriod items {
  handle description
  price { __typename currency ... on FlatRatePrice { amount } ... on TieredPrice { tiersMode tiers { upTo amountPerUnit amount } } }
  discount { amount percentage originalDiscountCycles remainingDiscountCycles }
  usage { quantity cost { amount currencyCode } }
}`;

const mainItem = ({ items }: z.infer<typeof plan>) =>
  items.find((each) => each.price.__typename === "FlatRatePrice") ?? items[0];

function pricedPlan(reported: z.infer<typeof plan>): PricedPlan {
  const main = mainItem(reported);
  const handle = main?.handle ?? main?.description ?? "plan";
  const baseFee = reported.items.reduce(
    (total, each) => total.plus("amount" in each.price ? each.price.amount : 0),
    new Big(0),
  );
  return {
    handle,
    name: main?.description ?? handle,
    currency: main?.price.currency ?? "",
    baseFee: baseFee.toFixed(),
    interval: reported.billingPeriod === "ANNUAL" ? "annual" : "thirty_days",
  };
}

function metersOf({ items }: z.infer<typeof plan>): Meter[] {
  return items.flatMap(({ handle, price: tiered, usage }) =>
    handle && "tiers" in tiered
      ? {
          handle,
          mode: tiered.tiersMode === "VOLUME" ? "volume" : "graduated",
          tiers: tiered.tiers.map((tier) => ({
            upTo: tier.upTo,
            unitPrice: tier.amountPerUnit,
            flatPrice: tier.amount,
          })),
          // Shopify sends the quantity as a Float, so rounding removes any floating-point noise.
          quantity: new Big(usage?.quantity ?? 0).round(6).toFixed(),
          cost: usage ? toDecimal(usage.cost) : "0",
        }
      : [],
  );
}

function discountOf(reported: z.infer<typeof item>["discount"] | undefined): Discount | null {
  const intervals = reported?.originalDiscountCycles ?? null;
  if (reported?.amount && reported.amount !== "0")
    return { kind: "amount", value: reported.amount, intervals };
  if (!reported?.percentage) return null;
  // The Partner API does not document whether this is a fraction, as in the Admin API, or a percentage. A
  // value of 1 or less is read as a fraction.
  return {
    kind: "percentage",
    value: new Big(reported.percentage)
      .times(reported.percentage > 1 ? 1 : 100)
      .round(4)
      .toFixed(),
    intervals,
  };
}

const contractShape = plan
  .extend({
    cancelAtEndOfCycle: z.boolean(),
    trialEndsAt: dateTimeShape.nullable(),
    currentBillingCycle: z.object({ endTime: dateTimeShape }).nullable(),
    pendingUpdate: plan.nullable(),
    legacySubscriptionId: z.string().nullable(),
  })
  .transform(
    (reported): AppPricingContract => ({
      ...pricedPlan(reported),
      meters: metersOf(reported),
      discount: discountOf(mainItem(reported)?.discount),
      discountCyclesLeft: mainItem(reported)?.discount?.remainingDiscountCycles ?? null,
      isOnTrial: reported.currentBillingCycle === null,
      endsAt: z
        .date()
        .parse(reported.currentBillingCycle?.endTime ?? reported.trialEndsAt)
        .toISOString(),
      endsWithCycle: reported.cancelAtEndOfCycle,
      pending: reported.pendingUpdate && pricedPlan(reported.pendingUpdate),
      legacyId: reported.legacySubscriptionId && asAdminGid(reported.legacySubscriptionId),
    }),
  );

export const CONTRACT_QUERY = {
  text: `query Contract($appId: ID!, $shopId: ID!) {
    activeSubscription(appId: $appId, shopId: $shopId) {
      ${PLAN_FIELDS} cancelAtEndOfCycle trialEndsAt currentBillingCycle { endTime } legacySubscriptionId pendingUpdate { ${PLAN_FIELDS} }
    }
  }`,
  data: z.object({ activeSubscription: contractShape.nullable() }),
};

export const CANCEL_CONTRACT = mutation(
  "appSubscriptionCancel",
  {
    appId: "ID!",
    shopId: "ID!",
    prorate: "Boolean!",
    deferCancellation: "Boolean!",
    skipFinalUsageCharge: "Boolean!",
  },
  "made: appSubscription { shop { id } }",
);

const idsOf = ({ appId }: Partner, shopId: string) => ({
  appId: shopifyGid("App", appId),
  shopId: shopifyGid("Shop", shopId),
});

export async function readAppPricingContract(
  partner: Partner,
  shopId: string,
): Promise<AppPricingContract | null> {
  return (await partner.request(CONTRACT_QUERY, idsOf(partner, shopId))).activeSubscription;
}

export function cancelAppPricingContract(
  partner: Partner,
  { shopId, prorate, atCycleEnd }: { shopId: string; prorate: boolean; atCycleEnd: boolean },
): Promise<MutationResult> {
  return mutate(partner, CANCEL_CONTRACT, {
    ...idsOf(partner, shopId),
    prorate,
    deferCancellation: atCycleEnd,
    skipFinalUsageCharge: false,
  });
}
