import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { dueRowsClaimArgs } from "@/server/store/access";
import { collectBalanceJob } from "./sync-balance";

/** Queues a job for each balance that is due. Without `merchantId`, it covers every merchant. */
export async function queueDueBalances(tx: Tx, ctx: Context, now: Date, merchantId?: string): Promise<void> {
  for (const { id } of await tx.orderBalance.updateManyAndReturn(dueRowsClaimArgs(now, merchantId)))
    await collectBalanceJob.enqueue(tx, ctx, { id });
}

/** Makes the next sweep sync a merchant's scheduled balances. Call it after their settings have changed. */
export async function makeBalancesDue(tx: Tx, merchantId: string, now: Date): Promise<void> {
  await tx.orderBalance.updateMany({ where: { merchantId, status: "scheduled" }, data: { dueAt: now } });
}
