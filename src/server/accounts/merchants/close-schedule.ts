// Schedules when each merchant's periods are next closed and their drafts refreshed. `books/invoices` does
// that work.

import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";
import { declareJob } from "@/server/platform/queue";
import { merchantIdInput } from "./load-merchant";

/**
 * Announces that a merchant's drafts are out of date. `books/invoices` handles it by closing their periods.
 */
export const draftsOutdated = declareJob("invoices_close", merchantIdInput);

/** Makes the merchant's close due now, so that the next sweep brings their drafts up to date. */
export function redraftSoon(tx: Tx, merchantId: string): Promise<Merchant> {
  return tx.merchant.update({ where: { id: merchantId }, data: { closeDueAt: null } });
}

/**
 * Clears the warning that a merchant is near their cap, after the terms have changed. The next sweep sets the
 * warning again if it still applies.
 */
export function recheckCapSoon(tx: Tx, merchantId: string): Promise<Merchant> {
  return tx.merchant.update({ where: { id: merchantId }, data: { isNearCap: false, closeDueAt: null } });
}

/** Picks the merchants whose close is due, and makes them due again at `retryAt` in case their job fails. */
export function claimDueCloses(
  tx: Tx,
  now: Date,
  retryAt: Date,
  limit: number,
): Promise<{ merchantId: string }[]> {
  return tx.$queryRaw`
    UPDATE "Merchant" SET "closeDueAt" = ${retryAt} WHERE id IN (
      SELECT id FROM "Merchant" WHERE "billingStartsAt" IS NOT NULL AND ("closeDueAt" IS NULL OR "closeDueAt" <= ${now})
      ORDER BY "closeDueAt" NULLS FIRST LIMIT ${limit} FOR NO KEY UPDATE SKIP LOCKED
    ) RETURNING id AS "merchantId"`;
}

export async function markClosed(
  tx: Tx,
  merchantId: string,
  result: Pick<Merchant, "closedThrough" | "closeDueAt" | "isNearCap">,
): Promise<void> {
  await tx.merchant.update({ where: { id: merchantId }, data: { ...result, closeProblem: null } });
}

/**
 * Stores why a merchant's close failed. Returns false, and stores nothing, if an earlier failure is still
 * recorded.
 */
export async function markCloseFailed(tx: Tx, merchantId: string, closeProblem: string): Promise<boolean> {
  const { count } = await tx.merchant.updateMany({
    where: { id: merchantId, closeProblem: null },
    data: { closeProblem },
  });
  return count > 0;
}

/**
 * Stops everything before `time` from being invoiced or corrected, because its orders are about to be erased.
 */
export async function invoiceOnlyFrom(tx: Tx, merchantId: string, time: Date): Promise<void> {
  await tx.merchant.update({ where: { id: merchantId }, data: { invoicesFrom: time } });
}
