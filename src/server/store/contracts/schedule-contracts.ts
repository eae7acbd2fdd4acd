import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { dueRowsClaimArgs } from "@/server/store/access";
import { billContractJob } from "./bill-contract";

/** Queues a job for each contract that is due. Without `merchantId`, it covers every merchant. */
export async function queueDueContracts(tx: Tx, ctx: Context, now: Date, merchantId?: string): Promise<void> {
  for (const { id } of await tx.storeContract.updateManyAndReturn(dueRowsClaimArgs(now, merchantId)))
    await billContractJob.enqueue(tx, ctx, { id });
}

/** Makes the next sweep sync a merchant's active contracts. Call it after their settings have changed. */
export async function makeContractsDue(tx: Tx, merchantId: string, now: Date): Promise<void> {
  await tx.storeContract.updateMany({ where: { merchantId, status: "active" }, data: { dueAt: now } });
}
