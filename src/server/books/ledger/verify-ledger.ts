// Checks the ledger, and parks each merchant whose books fail the check.

import { z } from "zod";
import { groupBy } from "@/domain/collections";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { defineJob } from "@/server/platform/queue";
import { describeDifference, findDifferences, type LedgerDifference } from "./find-differences";

/** Replaces the stored differences of one merchant, and writes it to the audit log if they are parked or released. */
async function saveDifferences(
  tx: Tx,
  ctx: Context,
  merchantId: string | null,
  differences: readonly LedgerDifference[],
): Promise<void> {
  const { count } = await tx.ledgerIssue.deleteMany({ where: { merchantId, parks: true } });
  const details = differences.map(describeDifference);
  await tx.ledgerIssue.createMany({
    data: details.map((detail) => ({ merchantId, detail, parks: true, foundAt: ctx.clock.now() })),
  });
  const isParked = details.length > 0;
  if (!merchantId || isParked === count > 0) return;
  await audit(tx, ctx, {
    kind: isParked ? "reconciliation.parked" : "reconciliation.unparked",
    summary: isParked
      ? "The books failed their check, so nothing is charged or returned"
      : "The books passed their check again",
    merchantId,
    reason: details[0],
    succeeded: !isParked,
  });
}

/**
 * Checks one merchant's books, or everyone's, and returns the differences. A merchant who has any is parked, and one who
 * no longer has any is released.
 */
export async function verifyLedger(ctx: Context, onlyMerchantId?: string): Promise<LedgerDifference[]> {
  const differences = await findDifferences(ctx.db, onlyMerchantId);
  const byMerchant = groupBy(differences, ({ merchantId }) => merchantId);
  const parked = await ctx.db.ledgerIssue.groupBy({
    by: "merchantId",
    where: { merchantId: onlyMerchantId, parks: true },
  });
  for (const merchantId of new Set([...byMerchant.keys(), ...parked.map((each) => each.merchantId)]))
    await ctx.db.$transaction(async (tx) => {
      if (!merchantId) return saveDifferences(tx, ctx, null, byMerchant.get(null) ?? []);
      await takeMerchantLock(tx, merchantId);
      // The books are checked again under the lock, because they may have changed during a long run.
      await saveDifferences(tx, ctx, merchantId, await findDifferences(tx, merchantId));
    });
  return differences;
}

export const verifyLedgerJob = defineJob({
  name: "ledger_verify",
  schedule: "23 2 * * *",
  input: z.undefined(),
  run: async (ctx) => void (await verifyLedger(ctx)),
});
