// Schedules when each shop is next synced. `channels/sync` does the syncing.

import { Refusal } from "@/domain/errors";
import { NOT_AT_SHOPIFY } from "@/domain/merchants/platforms";
import { type Billing, loadMerchant, merchantIdInput } from "@/server/accounts/merchants";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { BillingMode, Prisma } from "@/server/platform/generated/client";
import { declareJob } from "@/server/platform/queue";

/**
 * Announces that Shopify and Tallyhouse may disagree about a shop. `channels/sync` handles it by syncing the
 * shop.
 */
export const shopOutdated = declareJob("subscriptions_sync", merchantIdInput);

/**
 * Makes a shop's sync due now, so that the next sweep runs it. Does nothing unless the install matches
 * `onlyIf`.
 */
export async function syncSoon(
  db: Tx,
  { clock }: Services,
  merchantId: string,
  onlyIf: Prisma.InstallWhereInput = {},
): Promise<void> {
  await db.install.updateMany({ where: { ...onlyIf, merchantId }, data: { syncDueAt: clock.now() } });
}

/**
 * Requests a sync and returns true if a connected shop has not been synced since a Partner transaction was
 * created. The caller then leaves the Partner transaction to that sync, which will load the charge or change
 * of plan that explains it.
 */
export async function deferToNextSync(
  tx: Tx,
  services: Services,
  { install }: Billing,
  { createdAt }: { createdAt: Date },
): Promise<boolean> {
  if (install?.state !== "ok" || !install.syncedAt || install.syncedAt >= createdAt) return false;
  await syncSoon(tx, services, install.merchantId);
  return true;
}

/**
 * Picks the shops whose sync is due, and makes them due again at `retryAt` in case their job fails. A shop is
 * skipped while a reconciliation waits for a person to confirm its changes, unless the shop is on App
 * Pricing, where skipping would leave usage unreported.
 */
export function claimDueSyncs(
  tx: Tx,
  now: Date,
  retryAt: Date,
  limit: number,
): Promise<{ merchantId: string; mode: BillingMode }[]> {
  return tx.$queryRaw`
    UPDATE "Install" SET "syncDueAt" = ${retryAt} WHERE "merchantId" IN (
      SELECT "merchantId" FROM "Install" WHERE "syncDueAt" <= ${now} AND "merchantId" NOT IN (
        SELECT "merchantId" FROM "ReconciliationRun" r JOIN "RunItem" i ON i."runId" = r.id AND i.status = 'held'
        JOIN "Merchant" m ON m.id = i."merchantId" WHERE r.status = 'needs_confirmation' AND m."billingMode" = 'billing_api'
      )
      ORDER BY "syncDueAt" LIMIT ${limit} FOR UPDATE SKIP LOCKED
    ) RETURNING "merchantId", (SELECT "billingMode"::text FROM "Merchant" WHERE id = "merchantId") AS mode`;
}

/**
 * Marks a shop as checked and returns true, if it was not checked in the last `olderThanMs`. Of several
 * concurrent callers, only one gets true.
 */
export async function claimSyncIfOlderThan(
  { db, clock }: Services,
  merchantId: string,
  olderThanMs: number,
): Promise<boolean> {
  const now = clock.now();
  const { count } = await db.install.updateMany({
    where: {
      merchantId,
      state: { not: "uninstalled" },
      OR: [{ checkedAt: null }, { checkedAt: { lte: new Date(now.getTime() - olderThanMs) } }],
    },
    data: { checkedAt: now },
  });
  return count > 0;
}

/**
 * Returns the next sync number for a shop. A sync takes its number before it calls Shopify, so that a slow
 * sync cannot overwrite what a later sync has stored. Refuses a merchant who is not on Shopify.
 */
export async function takeSyncNumber({ db, clock }: Services, merchantId: string): Promise<number> {
  const [install] = await db.$queryRaw<{ lastReading: number }[]>`
    INSERT INTO "Install" ("merchantId", "confirmedAt", "lastReading") SELECT id, ${clock.now()}, 1 FROM "Merchant" WHERE id = ${merchantId}::uuid AND platform = 'shopify'
    ON CONFLICT ("merchantId") DO UPDATE SET "lastReading" = "Install"."lastReading" + 1 RETURNING "lastReading"`;
  if (install) return install.lastReading;
  await loadMerchant(db, merchantId);
  throw new Refusal("conflict", NOT_AT_SHOPIFY);
}

/**
 * Whether a sync's result is already out of date: a later sync has been stored, or the app has been
 * uninstalled.
 */
export const isSyncSuperseded = ({ install }: Billing, syncNumber: number): boolean =>
  install?.state === "uninstalled" || syncNumber < (install?.appliedReading ?? 0);

export async function markSyncApplied(
  tx: Tx,
  billing: Billing,
  syncNumber: number,
  nextSyncAt: Date,
): Promise<Billing> {
  const install = await tx.install.update({
    where: { merchantId: billing.merchant.id },
    data: { appliedReading: syncNumber, syncDueAt: nextSyncAt },
  });
  return { ...billing, install };
}
