// The writes to Shopify that concern a subscription.

import Big from "big.js";
import { z } from "zod";
import { parseMoney } from "@/domain/money";
import { discountSchema } from "@/domain/plans/discount";
import { termsSchema } from "@/domain/plans/terms";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { offerSchema } from "@/domain/subscriptions/offer";
import { asSubscription } from "@/server/accounts/merchants";
import { defineOperation } from "@/server/gateway/operations";
import type { Tx } from "@/server/platform/db";
import {
  cancelSubscription,
  createSubscription,
  extendTrial,
  raiseCap,
  setPlanMetafield,
} from "@/shopify/admin/mutations";
import { setProrated } from "./save-subscription";

const loadSubscription = async (tx: Tx, id: string) =>
  asSubscription(await tx.subscription.findUniqueOrThrow({ where: { id } }));

export const offerOperation = defineOperation({
  name: "subscription.offered",
  input: z.object({
    name: z.string(),
    terms: termsSchema,
    discount: discountSchema.nullable(),
    test: z.boolean(),
    replacement: offerSchema.shape.replacement,
    returnUrl: z.string(),
  }),
  send: ({ admin }, offer) => createSubscription(admin, offer, offer.returnUrl),
  async succeeded(tx, id, made) {
    await tx.subscription.update({ where: { id }, data: made });
    await tx.subscription.updateMany({ where: { id, status: "creating" }, data: { status: "pending" } });
  },
  abandoned: (tx, id) =>
    tx.subscription.updateMany({ where: { id, status: "creating" }, data: { status: "failed" } }),
  happened: async (tx, id) => (await loadSubscription(tx, id)).shopifyId,
});

export const cancelOperation = defineOperation({
  name: "subscription.cancel_requested",
  input: z.object({ shopifyId: z.string(), prorate: z.boolean() }),
  send: ({ admin }, { shopifyId, prorate }) => cancelSubscription(admin, shopifyId, prorate),
  abandoned: (tx, id) => setProrated(tx, id, false),
  async happened(tx, id) {
    const subscription = await loadSubscription(tx, id);
    return !isLive(subscription) && subscription.status !== "pending";
  },
});

export const extendTrialOperation = defineOperation({
  name: "subscription.trial_extended",
  input: z.object({ shopifyId: z.string(), days: z.number(), trialDaysBefore: z.number() }),
  send: ({ admin }, { shopifyId, days }) => extendTrial(admin, shopifyId, days),
  happened: async (tx, id, { days, trialDaysBefore }) =>
    (await loadSubscription(tx, id)).terms.trialDays === trialDaysBefore + days,
});

export const raiseCapOperation = defineOperation({
  name: "subscription.cap_requested",
  input: z.object({ lineItemId: z.string(), amount: z.string(), currency: z.string() }),
  send: ({ admin }, { lineItemId, amount, currency }) =>
    raiseCap(admin, lineItemId, parseMoney(amount, currency)),
  // Shopify shows nothing of a higher cap until the merchant approves it.
  happened: async (tx, id, { amount }) =>
    new Big((await loadSubscription(tx, id)).terms.cap?.amount ?? 0).gte(amount),
});

export const publishPlanOperation = defineOperation({
  name: "subscription.published",
  input: z.object({ installationId: z.string(), value: z.string() }),
  repeatable: true,
  quiet: true,
  send: ({ admin }, { installationId, value }) => setPlanMetafield(admin, installationId, value),
});

export const SUBSCRIPTION_OPERATIONS = [
  offerOperation,
  cancelOperation,
  extendTrialOperation,
  raiseCapOperation,
  publishPlanOperation,
];
