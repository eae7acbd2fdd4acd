import { z } from "zod";
import { STORE_SCOPES } from "@/domain/store-billing/settings";
import { MINUTE_MS } from "@/domain/time";
import { merchantIdInput } from "@/server/accounts/merchants";
import { adminFor, missingScopesAmong } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import { defineJob, type Job } from "@/server/platform/queue";
import { findStore, type Store } from "@/server/store/access";
import { followContract } from "@/server/store/contracts";
import { mirrorSellingPlans, noteBalances } from "@/server/store/pre-orders";
import type { Admin } from "@/shopify/admin/client";
import { readChangedContracts } from "@/shopify/admin/contract-queries";
import { readUnpaidOrders } from "@/shopify/admin/deferred-orders";
import { ShopifyFault } from "@/shopify/errors";

// Finds the contracts, selling plans and balances whose webhooks were missed.

/** Shopify's search lags behind its records. */
const OVERLAP_MS = 15 * MINUTE_MS;

const since = (through: Date | null): Date => new Date(through ? through.getTime() - OVERLAP_MS : 0);

const page = merchantIdInput.extend({
  since: z.coerce.date(),
  startedAt: z.coerce.date(),
  after: z.string().nullable(),
  isWhole: z.boolean(),
});
type ContractPage = z.infer<typeof page>;

/** What went wrong at Shopify, or what the work itself reports. */
function problemOf(work: Promise<unknown>): Promise<string | null> {
  return work.then(
    (problem) => (typeof problem === "string" ? problem : null),
    (error: unknown) => (error instanceof ShopifyFault ? error.message : Promise.reject(error)),
  );
}

async function readContractPage(ctx: Context, state: ContractPage): Promise<string | null> {
  const { merchantId } = state;
  const { ids, next } = await readChangedContracts(await adminFor(ctx, merchantId), state.since, state.after);
  // One that cannot be read must not keep the others from being billed.
  const problems = [];
  for (const id of ids) problems.push(await problemOf(followContract(ctx, merchantId, id)));
  const problem = problems.find(Boolean) ?? null;
  const isWhole = state.isWhole && !problem;
  if (next) await contractPageJob.enqueue(ctx.db, ctx, { ...state, isWhole, after: next });
  else if (isWhole)
    await ctx.db.storeBilling.updateMany({
      where: { merchantId },
      data: { contractsThrough: state.startedAt },
    });
  return problem;
}

/** Each page is a job, so that a large store goes on where it stopped. */
export const contractPageJob: Job<ContractPage> = defineJob({
  name: "store_contract_page",
  input: page,
  async run(ctx, state) {
    if (await findStore(ctx.db, state.merchantId)) await readContractPage(ctx, state);
  },
});

async function readPreOrders(
  ctx: Context,
  admin: Admin,
  { merchantId, ordersThrough }: Store,
): Promise<void> {
  const startedAt = ctx.clock.now();
  // The plans second, so that they hold every one that an order names.
  const orders = await readUnpaidOrders(admin, since(ordersThrough));
  await mirrorSellingPlans(ctx, merchantId);
  await noteBalances(ctx, merchantId, orders);
  await ctx.db.storeBilling.updateMany({ where: { merchantId }, data: { ordersThrough: startedAt } });
}

async function readStore(ctx: Context, store: Store): Promise<string | null> {
  const { merchantId, contractsThrough } = store;
  const admin = await adminFor(ctx, merchantId);
  const missingScopes = await missingScopesAmong(admin, Object.values(STORE_SCOPES).flat());
  await ctx.db.storeBilling.updateMany({ where: { merchantId }, data: { missingScopes } });
  const works = (half: keyof typeof STORE_SCOPES) =>
    STORE_SCOPES[half].every((scope) => !missingScopes.includes(scope));
  const first = {
    merchantId,
    startedAt: ctx.clock.now(),
    since: since(contractsThrough),
    after: null,
    isWhole: true,
  };
  const ofContracts = works("contracts") ? await problemOf(readContractPage(ctx, first)) : null;
  const ofPreOrders = works("preOrders") ? await problemOf(readPreOrders(ctx, admin, store)) : null;
  return ofContracts ?? ofPreOrders;
}

/** Returns what went wrong, which the tab shows too. */
export async function syncStore(ctx: Context, store: Store): Promise<string | null> {
  const problem = await problemOf(readStore(ctx, store));
  await ctx.db.storeBilling.updateMany({
    where: { merchantId: store.merchantId },
    data: { problem, ...(!problem && { syncedAt: ctx.clock.now() }) },
  });
  return problem;
}

export const storeSyncJob = defineJob({
  name: "store_sync",
  input: merchantIdInput,
  async run(ctx, { merchantId }) {
    const store = await findStore(ctx.db, merchantId);
    if (store) await syncStore(ctx, store);
  },
});
