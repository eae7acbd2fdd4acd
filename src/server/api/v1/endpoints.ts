import { randomUUID } from "node:crypto";
import { z } from "zod";
import { idempotencyKeyField, reasonField } from "@/domain/fields";
import { SHOP_DOMAIN } from "@/domain/merchants/merchant";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { capRaiseSchema, oneTimeChargeSchema } from "@/domain/subscriptions/offer";
import { asSubscription } from "@/server/accounts/merchants";
import { listPlans } from "@/server/accounts/plans";
import { makeOneTimeCharge } from "@/server/channels/billing-api";
import { installSchema, registerInstall, registerStore } from "@/server/channels/installs";
import {
  cancelSubscription,
  raiseCap,
  requestSubscription,
  subscriptionRequest,
} from "@/server/channels/offers";
import { syncOrRefuse } from "@/server/channels/sync";
import { ADD_ON_ENDPOINTS } from "./add-on-endpoints";
import { type Endpoint, endpoint } from "./endpoint";
import { METERING_ENDPOINTS } from "./metering-endpoints";
import { PAYMENT_ENDPOINTS } from "./payment-endpoints";
import {
  approvalLink,
  chargeResource,
  merchantResource,
  planResource,
  subscriptionResource,
  toCharge,
  toMerchant,
  toPlan,
  toSubscription,
} from "./resources";
import { STORE_ENDPOINTS } from "./store-endpoints";

const optionalKey = { key: idempotencyKeyField.optional() };

export const ENDPOINTS: Endpoint[] = [
  ...METERING_ENDPOINTS,
  ...ADD_ON_ENDPOINTS,
  ...PAYMENT_ENDPOINTS,
  ...STORE_ENDPOINTS,
  endpoint({
    method: "GET",
    path: "plans",
    summary: "List the plans on offer",
    answer: z.object({ plans: z.array(planResource.extend({ description: z.string() })) }),
    async run(ctx) {
      const offered = (await listPlans(ctx)).filter(({ archived }) => !archived);
      return {
        plans: offered.map(({ id, name, terms, description }) => ({
          ...toPlan(id, name, terms),
          description,
        })),
      };
    },
  }),
  endpoint({
    method: "PUT",
    path: "merchants/{domain}",
    summary: "Register an install, or send its new token",
    body: installSchema,
    answer: merchantResource,
    async run(ctx, { domain, body }) {
      const isShop = SHOP_DOMAIN.test(domain) && (body.platform ?? "shopify") === "shopify";
      const { id } = await ctx.db.$transaction((tx) =>
        isShop
          ? registerInstall(tx, ctx, { ...body, domain }, "new")
          : registerStore(tx, ctx, { ...body, domain }),
      );
      return toMerchant(ctx, id);
    },
  }),
  endpoint({
    method: "GET",
    path: "merchants/{domain}",
    summary: "Read a merchant's billing state",
    answer: merchantResource,
    run: async (ctx, { merchantId }) => toMerchant(ctx, await merchantId()),
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/sync",
    summary: "Read the merchant from Shopify now, as after they have picked a plan of App Pricing",
    answer: merchantResource,
    async run(ctx, call) {
      const merchantId = await call.merchantId();
      await syncOrRefuse(ctx, merchantId);
      return toMerchant(ctx, merchantId);
    },
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/subscription",
    summary: "Request a subscription to a plan",
    body: subscriptionRequest,
    answer: z.object({
      status: z
        .enum(["pending", "already_active", "closed"])
        .describe("Closed: the offer that this key made can no longer be approved"),
      ...approvalLink,
      subscription: subscriptionResource,
    }),
    async run(ctx, { merchantId, body }) {
      const id = await requestSubscription(ctx, await merchantId(), body);
      const subscription = toSubscription(
        asSubscription(await ctx.db.subscription.findUniqueOrThrow({ where: { id } })),
      );
      return {
        status: isLive(subscription)
          ? ("already_active" as const)
          : subscription.status === "pending"
            ? ("pending" as const)
            : ("closed" as const),
        confirmationUrl: subscription.confirmationUrl,
        subscription,
      };
    },
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/subscription/cancel",
    summary: "Cancel the subscription",
    body: z.object({
      ...optionalKey,
      prorate: z.boolean().default(false),
      atCycleEnd: z.boolean().optional().describe("App Pricing only"),
      reason: reasonField.default("Asked for in the app."),
    }),
    answer: merchantResource,
    async run(ctx, call) {
      const merchantId = await call.merchantId();
      await cancelSubscription(ctx, { key: randomUUID(), ...call.body, merchantId });
      return toMerchant(ctx, merchantId);
    },
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/subscription/cap",
    summary: "Ask the merchant to approve a higher cap",
    body: capRaiseSchema.extend(optionalKey),
    answer: z.object(approvalLink),
    run: async (ctx, { merchantId, body }) =>
      raiseCap(ctx, { key: randomUUID(), ...body, merchantId: await merchantId() }),
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/charges",
    summary: "Ask the merchant to approve a one-time charge",
    body: oneTimeChargeSchema.safeExtend({ key: idempotencyKeyField }),
    answer: chargeResource,
    run: async (ctx, { merchantId, body: { key, ...charge } }) =>
      toCharge(await makeOneTimeCharge(ctx, { merchantId: await merchantId(), key, charge, reason: "" })),
  }),
  endpoint({
    method: "GET",
    path: "merchants/{domain}/charges",
    summary: "List the merchant's one-time charges, newest first",
    answer: z.object({ charges: z.array(chargeResource) }),
    async run({ db }, { merchantId }) {
      const charges = await db.charge.findMany({
        where: { merchantId: await merchantId(), kind: "one_time" },
        orderBy: { createdAt: "desc" },
      });
      return { charges: charges.map(toCharge) };
    },
  }),
];
