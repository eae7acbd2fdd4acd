import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { claimDueRows } from "@/server/store/access";
import { followBalanceJob } from "./follow-balance";

/** Queues a job for each balance that is due, of one merchant or of all. */
export async function queueDueBalances(tx: Tx, ctx: Context, now: Date, merchantId?: string): Promise<void> {
  for (const { id } of await tx.orderBalance.updateManyAndReturn(claimDueRows(now, merchantId)))
    await followBalanceJob.enqueue(tx, ctx, { id });
}

/** Has the next sweep look at each scheduled balance of a merchant, after their settings have changed. */
export async function makeBalancesDue(tx: Tx, merchantId: string, now: Date): Promise<void> {
  await tx.orderBalance.updateMany({ where: { merchantId, status: "scheduled" }, data: { dueAt: now } });
}
