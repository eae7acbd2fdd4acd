// The shapes of the app API's responses. Fields may be added, but existing fields must not change.

import { z } from "zod";
import type { Merchant as PromisedToClient } from "@/client";
import { LICENCES } from "@/domain/add-ons/definitions";
import { ENTITLEMENT_STATUSES } from "@/domain/add-ons/lifecycle";
import { BILLING_MODES } from "@/domain/app-pricing/contract";
import { keysOf } from "@/domain/collections";
import { agreementAt } from "@/domain/merchants/agreement";
import { MERCHANT_STATUSES, merchantStatus } from "@/domain/merchants/merchant";
import { isBilledDirectly, PLATFORMS } from "@/domain/merchants/platforms";
import { money, parseMoney, toDecimal } from "@/domain/money";
import { discountSchema } from "@/domain/plans/discount";
import { INTERVALS, type Terms } from "@/domain/plans/terms";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import { trialDaysLeft } from "@/domain/subscriptions/trial";
import { entitlementForApp, entitlementsOf, loadGrantedEntitlements } from "@/server/accounts/entitlements";
import {
  continuingSubscription,
  loadBilling,
  openOffer,
  type StoredAgreement,
  type StoredSubscription,
  subscriptionInForce,
} from "@/server/accounts/merchants";
import { meterStates } from "@/server/metering/usage";
import type { Services } from "@/server/platform/context";
import type { Charge } from "@/server/platform/generated/client";

const amount = z.string().describe("A decimal, such as 59.00");
const time = z.iso.datetime();
const status = z.enum([
  "creating",
  "failed",
  "pending",
  "active",
  "frozen",
  "declined",
  "expired",
  "cancelled",
]);

export const approvalLink = {
  confirmationUrl: z
    .string()
    .nullable()
    .describe("Send the merchant's top window here. Null if Shopify's reply was lost: ask again"),
};

export const planResource = z.object({
  id: z.string().nullable(),
  name: z.string(),
  currency: z.string(),
  baseFee: amount.describe("A decimal. A merchant's own holds their add-ons that recur"),
  interval: z.enum(keysOf(INTERVALS)).describe("Monthly only for a merchant who is billed directly"),
  trialDays: z.number(),
  successFee: z.object({ rate: z.string().describe("In percent"), firstOrders: z.number() }).nullable(),
  cap: z.object({ amount, description: z.string() }).nullable(),
  allowances: z.array(
    z.object({
      meter: z.string(),
      included: z.number(),
      trialLimit: z.number(),
      overage: z.object({
        mode: z.enum(["graduated", "volume"]),
        tiers: z.array(z.object({ upTo: z.number().nullable(), unitPrice: amount })),
      }),
    }),
  ),
  features: z.array(z.string()),
});

export function toPlan(id: string | null, name: string, terms: Terms): z.infer<typeof planResource> {
  const exact = (decimal: string) => toDecimal(parseMoney(decimal, terms.currency));
  return {
    id,
    name,
    ...terms,
    baseFee: exact(terms.baseFee),
    cap: terms.cap && { ...terms.cap, amount: exact(terms.cap.amount) },
  };
}

export const subscriptionResource = z.object({
  id: z.string(),
  shopifyId: z.string().nullable(),
  name: z.string(),
  status,
  isCustom: z.boolean(),
  test: z.boolean(),
  discount: discountSchema.nullable(),
  currentPeriodEnd: time.nullable(),
  ...approvalLink,
  expiresAt: time.nullable(),
});

export function toSubscription(subscription: StoredSubscription): z.infer<typeof subscriptionResource> {
  const { id, shopifyId, name, isCustom, test, discount, periodEnd } = subscription;
  return {
    id,
    shopifyId,
    name,
    isCustom,
    test,
    discount,
    status: subscription.status,
    currentPeriodEnd: periodEnd?.toISOString() ?? null,
    ...toApproval(subscription),
  };
}

function toApproval(
  item: Pick<Charge, "status" | "confirmationUrl" | "createdAt"> & { pricingHandle?: string | null },
) {
  return item.status === "pending" && !item.pricingHandle
    ? { confirmationUrl: item.confirmationUrl, expiresAt: lapsesAt(item).toISOString() }
    : { confirmationUrl: null, expiresAt: null };
}

export const chargeResource = z.object({
  id: z.string(),
  shopifyId: z.string().nullable(),
  name: z.string(),
  status,
  amount,
  currency: z.string(),
  test: z.boolean(),
  ...approvalLink,
  expiresAt: time.nullable(),
});

export function toCharge(charge: Charge): z.infer<typeof chargeResource> {
  const { id, shopifyId, name, currency, test } = charge;
  return {
    id,
    shopifyId,
    name,
    currency,
    test,
    status: charge.status,
    amount: toDecimal(money(charge.amount, currency)),
    ...toApproval(charge),
  };
}

export const entitlementsResource = z.object({
  features: z.array(z.string()),
  limits: z.record(z.string(), z.number()),
});

const grantedResource = entitlementsResource.extend({
  id: z.string(),
  addOn: z.string(),
  name: z.string(),
  quantity: z.number(),
  licence: z.enum(keysOf(LICENCES)),
  status: z
    .enum(ENTITLEMENT_STATUSES)
    .describe("Pending, active or failed. Only an active one is part of `entitlements`"),
  startsAt: time.nullable(),
  expiresAt: time.nullable(),
});

export const merchantResource = z.object({
  domain: z.string(),
  name: z.string(),
  status: z.enum(MERCHANT_STATUSES),
  hasActivePayment: z
    .boolean()
    .describe("A plan is in force, on trial or not, and the shop is neither frozen nor uninstalled"),
  platform: z.enum(keysOf(PLATFORMS)),
  billingMode: z.enum([...keysOf(BILLING_MODES), "direct"]),
  plan: planResource.nullable(),
  nextPlan: planResource
    .extend({ startsAt: time })
    .nullable()
    .describe("Approved, and waiting for the paid period to end"),
  subscription: subscriptionResource.nullable(),
  offer: subscriptionResource.nullable(),
  trial: z.object({ active: z.boolean(), endsAt: time.nullable(), daysLeft: z.number() }),
  usage: z.object({
    cap: amount.nullable(),
    balanceUsed: amount.nullable().describe("Usage charges in this period, as Shopify last reported them"),
    meters: z.array(
      z.object({ meter: z.string(), used: z.number(), limit: z.number(), overage: z.number() }),
    ),
  }),
  entitlements: entitlementsResource,
  addOns: z.array(grantedResource),
  syncedAt: time.nullable(),
});

/** Builds a merchant's billing state from Tallyhouse's database. It never calls Shopify. */
export async function toMerchant(
  { db, clock }: Services,
  merchantId: string,
): Promise<z.infer<typeof merchantResource> & PromisedToClient> {
  const now = clock.now();
  const billing = await loadBilling(db, merchantId);
  const { merchant, install } = billing;
  const planOf = ({ planId, planName, terms }: StoredAgreement) => toPlan(planId, planName, terms);
  const agreement = agreementAt(merchant.agreements, now);
  const next = merchant.agreements.find(({ effectiveFrom }) => effectiveFrom > now);
  const [subscription, offer] = [subscriptionInForce(billing, now), openOffer(billing, now)];
  const billed = continuingSubscription(billing);
  const daysLeft = merchant.trialEndsAt ? trialDaysLeft(merchant.trialEndsAt, now) : 0;
  return {
    domain: merchant.domain,
    name: merchant.name,
    status: merchantStatus(merchant, now),
    hasActivePayment: agreement !== undefined && merchant.block === null,
    platform: merchant.platform,
    billingMode: isBilledDirectly(merchant) ? "direct" : merchant.billingMode,
    plan: agreement ? planOf(agreement) : null,
    nextPlan: next ? { ...planOf(next), startsAt: next.effectiveFrom.toISOString() } : null,
    subscription: subscription ? toSubscription(subscription) : null,
    offer: offer ? toSubscription(offer) : null,
    trial: { active: daysLeft > 0, endsAt: merchant.trialEndsAt?.toISOString() ?? null, daysLeft },
    usage: {
      meters: await meterStates(db, merchant, now),
      cap: (billed && toPlan(null, "", billed.terms).cap?.amount) ?? null,
      balanceUsed:
        billed && billed.balanceUsed !== null
          ? toDecimal(money(billed.balanceUsed, billed.terms.currency))
          : null,
    },
    entitlements: await entitlementsOf(db, merchant, now),
    addOns: (await loadGrantedEntitlements(db, merchant, now)).map(entitlementForApp),
    syncedAt: install?.syncedAt?.toISOString() ?? null,
  };
}
