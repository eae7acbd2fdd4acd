import { z } from "zod";
import { Refusal } from "@/domain/errors";
import type { Context, Services } from "@/server/platform/context";
import { defineJob } from "@/server/platform/queue";
import { dueRowsClaimArgs, requireStore } from "@/server/store/access";
import { queueDueContracts } from "@/server/store/contracts";
import { queueDueBalances } from "@/server/store/pre-orders";
import { storeSyncJob, syncStore } from "./sync-store";

/** Queues a job for each store, contract and balance that is due. Unfinished work is due again in an hour. */
async function sweepStores(ctx: Context, merchantId?: string): Promise<void> {
  const now = ctx.clock.now();

  await ctx.db.$transaction(async (tx) => {
    for (const store of await tx.storeBilling.updateManyAndReturn(dueRowsClaimArgs(now, merchantId)))
      await storeSyncJob.enqueue(tx, ctx, { merchantId: store.merchantId });
    await queueDueContracts(tx, ctx, now, merchantId);
    await queueDueBalances(tx, ctx, now, merchantId);
  });
}

export const storeSweepJob = defineJob({
  name: "store_sweep",
  schedule: "* * * * *",
  input: z.undefined(),
  run: (ctx) => sweepStores(ctx),
});

/** Syncs a store now, and queues the contracts and balances that are then due. */
export async function syncStoreNow(ctx: Context, merchantId: string): Promise<void> {
  const problem = await syncStore(ctx, await requireStore(ctx.db, merchantId));
  if (problem) throw new Refusal("shopify_unavailable", problem);
  await sweepStores(ctx, merchantId);
}

/** Makes the next sweep sync the merchant's store, if the merchant uses store billing. */
export async function syncStoreSoon({ db, clock }: Services, merchantId: string): Promise<void> {
  await db.storeBilling.updateMany({ where: { merchantId }, data: { dueAt: clock.now() } });
}
