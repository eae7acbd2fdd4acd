import { z } from "zod";
import { keysOf } from "@/domain/collections";
import { orNotFound } from "@/domain/errors";
import { newContractSchema } from "@/domain/store-billing/contract";
import { MINUTE_MS } from "@/domain/time";
import { adminFor } from "@/server/gateway/clients";
import { defineOperation, refuseManualConfirmation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import {
  addOrderTags,
  changeContractStatus,
  createBillingAttempt,
  createSubscriptionContract,
  setLinePrice,
  setNextBillingDate,
  setPaymentMethod,
  skipBillingCycle,
} from "@/shopify/admin/contract-mutations";
import { readChangedContracts } from "@/shopify/admin/contract-queries";
import { bareId } from "@/shopify/ids";
import { CONTRACT_CREATED, eraseContractDrafts } from "./stored-contract";
import { syncContract } from "./sync-contract";

// The operations that write to a shopper's contract at Shopify. The subject of each is the contract.

/** Syncs the contract that an operation concerns, to find out whether the operation happened. */
async function syncOperationSubject(ctx: Context, merchantId: string, id: string): Promise<void> {
  await eraseContractDrafts(ctx.db, merchantId);
  const known = await ctx.db.storeContract.findUnique({ where: { id } });
  if (!known) return;
  if (known.shopifyId) return syncContract(ctx, merchantId, known.shopifyId);
  // The reply to the creation was lost, so the contract's Shopify id is unknown. Sync the unknown contracts
  // that have changed since: the right one carries Tallyhouse's id as a custom attribute.
  const admin = await adminFor(ctx, merchantId);
  let after: string | null = null;
  do {
    const { ids, next }: { ids: string[]; next: string | null } = await readChangedContracts(
      admin,
      new Date(known.createdAt.getTime() - MINUTE_MS),
      after,
    );
    for (const shopifyId of ids)
      if (!(await ctx.db.storeContract.count({ where: { merchantId, shopifyId } })))
        await syncContract(ctx, merchantId, shopifyId);
    after = next;
  } while (after);
}

/** Makes the next sweep sync the contract and take its next step. */
const makeContractDue = (tx: Tx, id: string) =>
  tx.storeContract.updateMany({ where: { id }, data: { dueAt: new Date(0) } });

const CONTRACT_HOOKS = { look: syncOperationSubject, succeeded: makeContractDue };
const shopifyId = z.string();

export const createContractOperation = defineOperation({
  name: CONTRACT_CREATED,
  input: z.object({ contract: newContractSchema.optional(), ourId: z.string(), nextBillingDate: z.string() }),
  send: async ({ admin }, { contract, ourId, nextBillingDate }) =>
    createSubscriptionContract(admin, orNotFound(contract, "draft"), ourId, nextBillingDate),
  look: syncOperationSubject,
  succeeded: (tx, id, made) =>
    tx.storeContract.updateMany({
      where: { id },
      data: { shopifyId: bareId(made.shopifyId), dueAt: new Date(0) },
    }),
  abandoned: (tx, id) => tx.storeContract.deleteMany({ where: { id, shopifyId: null } }),
  happened: (tx, id) => tx.storeContract.count({ where: { id, shopifyId: { not: null } } }),
});

const STATUS_AFTER = { pause: "paused", resume: "active", cancel: "cancelled", expire: "expired" } as const;

export const changeContractStatusOperation = defineOperation({
  ...CONTRACT_HOOKS,
  name: "contract.changed",
  input: z.object({ shopifyId, step: z.enum(keysOf(STATUS_AFTER)), paymentMethodId: z.string().optional() }),
  async send({ admin }, input) {
    if (input.paymentMethodId) await setPaymentMethod(admin, input.shopifyId, input.paymentMethodId);
    return changeContractStatus(admin, input.shopifyId, input.step);
  },
  happened: (tx, id, { step }) => tx.storeContract.count({ where: { id, status: STATUS_AFTER[step] } }),
});

/**
 * The status change that Tallyhouse makes by itself, after the last cycle or when dunning fails. It is
 * retried automatically, because no person is there to retry it. That is safe because the contract is synced
 * before each try.
 */
export const concludeContractOperation: typeof changeContractStatusOperation = {
  ...changeContractStatusOperation,
  name: "contract.ended",
  repeatable: true,
};

export const skipCycleOperation = defineOperation({
  ...CONTRACT_HOOKS,
  name: "contract.skip_requested",
  input: z.object({ shopifyId, cycle: z.number() }),
  repeatable: true,
  send: ({ admin }, input) => skipBillingCycle(admin, input.shopifyId, input.cycle),
});

export const billCycleOperation = defineOperation({
  ...CONTRACT_HOOKS,
  name: "contract.billing",
  input: z.object({ shopifyId, cycle: z.number(), key: z.string() }),
  repeatable: true,
  quiet: true,
  confirmed: refuseManualConfirmation,
  send: ({ admin }, input) => createBillingAttempt(admin, input.shopifyId, input.cycle, input.key),
  async abandoned(tx, contractId) {
    await tx.billingAttempt.updateMany({
      where: { contractId, status: "creating" },
      data: { status: "failed", cause: "store" },
    });
    await makeContractDue(tx, contractId);
  },
  happened: (tx, contractId, { key }) =>
    tx.billingAttempt.count({ where: { contractId, key, status: { not: "creating" } } }),
});

export const repriceLineOperation = defineOperation({
  ...CONTRACT_HOOKS,
  name: "contract.repriced",
  input: z.object({ shopifyId, lineId: z.string(), price: z.string() }),
  repeatable: true,
  send: ({ admin }, input) => setLinePrice(admin, input.shopifyId, input.lineId, input.price),
});

export const publishNextDateOperation = defineOperation({
  name: "contract.dated",
  input: z.object({ shopifyId, date: z.string() }),
  repeatable: true,
  quiet: true,
  send: ({ admin }, input) => setNextBillingDate(admin, input.shopifyId, input.date),
});

export const tagOrderOperation = defineOperation({
  name: "contract.order_tagged",
  input: z.object({ orderId: z.string() }),
  repeatable: true,
  quiet: true,
  send: ({ admin }, { orderId }) => addOrderTags(admin, orderId, ["subscription", "recurring-order"]),
});

export const CONTRACT_OPERATIONS = [
  createContractOperation,
  changeContractStatusOperation,
  concludeContractOperation,
  skipCycleOperation,
  billCycleOperation,
  repriceLineOperation,
  publishNextDateOperation,
  tagOrderOperation,
];
