import { z } from "zod";
import { orNotFound } from "@/domain/errors";
import { idempotencyKeyField, shopifyIdField } from "@/domain/fields";
import { amountOf, toDecimal } from "@/domain/money";
import { CONTRACT_STATUSES, newContractSchema } from "@/domain/store-billing/contract";
import { sellingPlanSchema } from "@/domain/store-billing/selling-plan";
import { storeSettingsSchema } from "@/domain/store-billing/settings";
import type { Context } from "@/server/platform/context";
import { requireStore } from "@/server/store/access";
import {
  changeContract,
  contractChange,
  contractFilter,
  createStoreContract,
  listContracts,
  type StoredContract,
} from "@/server/store/contracts";
import { listSellingPlans, makeSellingPlan } from "@/server/store/pre-orders";
import { saveStoreSettings, viewStore } from "@/server/store/store-billing";
import { type Endpoint, endpoint } from "./endpoint";

const amount = z.string().describe("A decimal");
const time = z.iso.datetime();
const frequency = z.object({ interval: z.string(), count: z.number() });

const contractResource = z.object({
  id: z.string().describe("Shopify's numeric id"),
  status: z
    .enum(["creating", ...CONTRACT_STATUSES])
    .describe("Creating: Shopify has taken it, and could not be read since"),
  customer: z.object({
    id: z.string().nullable(),
    name: z.string().nullable(),
    email: z.string().nullable(),
  }),
  currency: z.string(),
  amount: amount.describe("Of its lines, without delivery"),
  lines: z.array(
    z.object({
      title: z.string(),
      quantity: z.number(),
      price: amount,
      productId: z.string().nullable(),
      variantId: z.string().nullable(),
      sellingPlanId: z.string().nullable(),
    }),
  ),
  billing: frequency,
  delivery: frequency,
  minCycles: z.number().nullable(),
  maxCycles: z.number().nullable(),
  cyclesBilled: z.number(),
  nextCycle: z.number().nullable().describe("Pass it as `cycle` to a skip, so that no other is skipped"),
  nextBillingAt: time.nullable(),
  isRetrying: z.boolean(),
  importedId: z.string().nullable(),
  createdAt: time,
  updatedAt: time,
});

function toContract(contract: StoredContract): z.infer<typeof contractResource> {
  const { status, currency, minCycles, maxCycles, cyclesBilled, importedId } = contract;
  return {
    id: contract.shopifyId,
    status,
    currency,
    minCycles,
    maxCycles,
    cyclesBilled,
    importedId,
    customer: { id: contract.customerId, name: contract.customerName, email: contract.customerEmail },
    amount: toDecimal(amountOf(contract)),
    lines: contract.lines.map(({ id: _id, prices: _prices, ...line }) => line),
    billing: { interval: contract.billingInterval, count: contract.billingCount },
    delivery: { interval: contract.deliveryInterval, count: contract.deliveryCount },
    nextCycle: contract.nextCycle,
    nextBillingAt: contract.nextBillingAt?.toISOString() ?? null,
    isRetrying: contract.retryAt !== null,
    createdAt: contract.createdAt.toISOString(),
    updatedAt: contract.updatedAt.toISOString(),
  };
}

const planResource = z.object({
  id: z.string(),
  name: z.string(),
  category: z.string(),
  code: z.string().describe("Its group's merchantCode"),
  policies: z.record(z.string(), z.string()),
});

async function plansOf(ctx: Context, merchantId: string): Promise<z.infer<typeof planResource>[]> {
  return (await listSellingPlans(ctx, merchantId)).map(
    ({ shopifyId: id, name, category, code, facts: policies }) => ({ id, name, category, code, policies }),
  );
}

export const STORE_ENDPOINTS: Endpoint[] = [
  endpoint({
    method: "GET",
    path: "merchants/{domain}/store-billing",
    summary: "Read who bills the merchant's shoppers. The app must not, while it is Tallyhouse",
    answer: storeSettingsSchema.extend({ missingScopes: z.array(z.string()) }),
    async run(ctx, { merchantId }) {
      const view = await viewStore(ctx, await merchantId());
      return { ...storeSettingsSchema.parse(view), missingScopes: view.missingScopes };
    },
  }),
  endpoint({
    method: "PUT",
    path: "merchants/{domain}/store-billing",
    summary: "Switch store billing on or off, or change who bills and how. What is left out stays",
    body: storeSettingsSchema.partial(),
    answer: storeSettingsSchema,
    run: async (ctx, { merchantId, body }) =>
      saveStoreSettings(ctx, { ...body, merchantId: await merchantId() }),
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/contracts",
    summary: "Create a shopper's subscription contract",
    body: newContractSchema.safeExtend({ key: idempotencyKeyField }),
    answer: contractResource,
    run: async (ctx, { merchantId, body: { key, ...contract } }) =>
      toContract(await createStoreContract(ctx, { key, contract, merchantId: await merchantId() })),
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/contracts/search",
    summary: "List contracts, a page at a time",
    body: contractFilter.strict(),
    answer: z.object({ contracts: z.array(contractResource), total: z.number(), pageSize: z.number() }),
    async run(ctx, call) {
      const { merchantId } = await requireStore(ctx.db, await call.merchantId());
      const { rows, ...page } = await listContracts(ctx, { ...call.body, merchantId });
      return { contracts: rows.map(toContract), ...page };
    },
  }),
  ...contractChange.shape.step.options.map((step) =>
    endpoint({
      method: "POST",
      path: `merchants/{domain}/contracts/${step}`,
      summary:
        step === "skip"
          ? "Skip a contract's next cycle"
          : `${step.replace(/^./, (first) => first.toUpperCase())} a contract`,
      body: contractChange
        .pick({ key: true, reason: true, cycle: true })
        .extend({ id: shopifyIdField("contract") }),
      answer: contractResource,
      async run(ctx, { merchantId, body }) {
        const { id } = orNotFound(
          await ctx.db.storeContract.findFirst({
            where: { merchantId: await merchantId(), shopifyId: body.id },
          }),
          "contract",
        );
        return toContract(await changeContract(ctx, { ...body, id, step }));
      },
    }),
  ),
  endpoint({
    method: "GET",
    path: "merchants/{domain}/selling-plans",
    summary: "List the pre-order and try-before-you-buy plans",
    answer: z.object({ sellingPlans: z.array(planResource) }),
    run: async (ctx, { merchantId }) => ({ sellingPlans: await plansOf(ctx, await merchantId()) }),
  }),
  endpoint({
    method: "POST",
    path: "merchants/{domain}/selling-plans",
    summary: "Create a pre-order or try-before-you-buy plan",
    body: sellingPlanSchema.safeExtend({ key: idempotencyKeyField }),
    answer: z.object({
      code: z.string(),
      sellingPlan: planResource.nullable().describe("Null if Shopify could not be read since"),
    }),
    async run(ctx, { body: { key, ...plan }, ...call }) {
      const merchantId = await call.merchantId();
      const { code } = await makeSellingPlan(ctx, { merchantId, key, plan });
      return {
        code,
        sellingPlan: (await plansOf(ctx, merchantId)).find((each) => each.code === code) ?? null,
      };
    },
  }),
];
