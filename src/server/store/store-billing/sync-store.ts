import { z } from "zod";
import { STORE_SCOPES } from "@/domain/store-billing/settings";
import { MINUTE_MS } from "@/domain/time";
import { merchantIdInput } from "@/server/accounts/merchants";
import { adminFor, findMissingScopes } from "@/server/gateway/clients";
import type { Context } from "@/server/platform/context";
import { defineJob, type Job } from "@/server/platform/queue";
import { findStore, type StoreWithMerchant } from "@/server/store/access";
import { syncAndBillContract } from "@/server/store/contracts";
import { recordOrderBalances, syncSellingPlans } from "@/server/store/pre-orders";
import type { Admin } from "@/shopify/admin/client";
import { readChangedContracts } from "@/shopify/admin/contract-queries";
import { readUnpaidOrders } from "@/shopify/admin/deferred-orders";
import { ShopifyFault } from "@/shopify/errors";

// Finds the contracts, selling plans and balances whose webhooks were missed.

/** Each sync starts this long before the last one did, because Shopify's search lags behind its records. */
const OVERLAP_MS = 15 * MINUTE_MS;

const withOverlap = (through: Date | null): Date => new Date(through ? through.getTime() - OVERLAP_MS : 0);

const contractPageInput = merchantIdInput.extend({
  since: z.coerce.date(),
  startedAt: z.coerce.date(),
  after: z.string().nullable(),
  isWhole: z.boolean(),
});
type ContractPage = z.infer<typeof contractPageInput>;

/**
 * Awaits some work, and returns the message of a Shopify fault or the problem that the work returned. Returns
 * null if there was no problem.
 */
function problemOf(work: Promise<unknown>): Promise<string | null> {
  return work.then(
    (problem) => (typeof problem === "string" ? problem : null),
    (error: unknown) => (error instanceof ShopifyFault ? error.message : Promise.reject(error)),
  );
}

/**
 * Syncs one page of changed contracts, queues the next page, and returns the first problem. `isWhole` says
 * that no contract has failed so far. Only then does the last page move `contractsThrough` forward.
 */
async function syncContractPage(ctx: Context, state: ContractPage): Promise<string | null> {
  const { merchantId } = state;
  const { ids, next } = await readChangedContracts(await adminFor(ctx, merchantId), state.since, state.after);
  // A contract that cannot be synced must not keep the other contracts from being billed.
  const problems = [];
  for (const id of ids) problems.push(await problemOf(syncAndBillContract(ctx, merchantId, id)));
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

/** Syncs a further page of contracts. Each page is a job, so that a large sync resumes where it stopped. */
export const contractPageJob: Job<ContractPage> = defineJob({
  name: "store_contract_page",
  input: contractPageInput,
  async run(ctx, state) {
    if (await findStore(ctx.db, state.merchantId)) await syncContractPage(ctx, state);
  },
});

async function syncPreOrders(
  ctx: Context,
  admin: Admin,
  { merchantId, ordersThrough }: StoreWithMerchant,
): Promise<void> {
  const startedAt = ctx.clock.now();
  // Sync the plans after fetching the orders, so that every plan that an order names is known.
  const orders = await readUnpaidOrders(admin, withOverlap(ordersThrough));
  await syncSellingPlans(ctx, merchantId);
  await recordOrderBalances(ctx, merchantId, orders);
  await ctx.db.storeBilling.updateMany({ where: { merchantId }, data: { ordersThrough: startedAt } });
}

async function syncContractsAndPreOrders(ctx: Context, store: StoreWithMerchant): Promise<string | null> {
  const { merchantId, contractsThrough } = store;
  const admin = await adminFor(ctx, merchantId);
  const missingScopes = await findMissingScopes(admin, Object.values(STORE_SCOPES).flat());
  await ctx.db.storeBilling.updateMany({ where: { merchantId }, data: { missingScopes } });
  const hasScopesFor = (feature: keyof typeof STORE_SCOPES) =>
    STORE_SCOPES[feature].every((scope) => !missingScopes.includes(scope));
  const first = {
    merchantId,
    startedAt: ctx.clock.now(),
    since: withOverlap(contractsThrough),
    after: null,
    isWhole: true,
  };
  const contractsProblem = hasScopesFor("contracts") ? await problemOf(syncContractPage(ctx, first)) : null;
  const preOrdersProblem = hasScopesFor("preOrders")
    ? await problemOf(syncPreOrders(ctx, admin, store))
    : null;
  return contractsProblem ?? preOrdersProblem;
}

/** Syncs a store. Returns what went wrong, or null, and stores it for the merchant's page to show. */
export async function syncStore(ctx: Context, store: StoreWithMerchant): Promise<string | null> {
  const problem = await problemOf(syncContractsAndPreOrders(ctx, store));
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
