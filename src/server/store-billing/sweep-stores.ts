import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { HOUR_MS } from "@/domain/time";
import { followContractJob } from "@/server/contracts/follow-contract";
import type { Context } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { followBalanceJob } from "@/server/pre-orders/follow-balance";
import { requireStore } from "./stored-settings";
import { storeSyncJob, syncStore } from "./sync-store";

const SWEEP_BATCH = 500;

/** What is not done comes up again in an hour. */
async function sweepStores(ctx: Context, merchantId?: string): Promise<void> {
  const now = ctx.clock.now();
  const due = {
    where: { merchantId, dueAt: { lte: now }, merchant: { block: null, storeBilling: { isOn: true } } },
    data: { dueAt: new Date(now.getTime() + HOUR_MS) },
    limit: SWEEP_BATCH,
  };
  await ctx.db.$transaction(async (tx) => {
    for (const store of await tx.storeBilling.updateManyAndReturn(due))
      await storeSyncJob.enqueue(tx, ctx, { merchantId: store.merchantId });
    for (const { id } of await tx.storeContract.updateManyAndReturn(due))
      await followContractJob.enqueue(tx, ctx, { id });
    for (const { id } of await tx.orderBalance.updateManyAndReturn(due))
      await followBalanceJob.enqueue(tx, ctx, { id });
  });
}

export const storeSweepJob = defineJob({
  name: "store_sweep",
  schedule: "* * * * *",
  input: z.undefined(),
  run: (ctx) => sweepStores(ctx),
});

/** Reads the store, and queues what that shows to be due. */
export async function syncStoreNow(ctx: Context, merchantId: string): Promise<void> {
  const problem = await syncStore(ctx, await requireStore(ctx.db, merchantId));
  if (problem) throw new Refusal("shopify_unavailable", problem);
  await sweepStores(ctx, merchantId);
}
