import { isPassing, isShut } from "@/domain/connection";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { earliest } from "@/domain/time";
import { lastReportJob } from "@/server/app-pricing/jobs";
import { announceChange } from "@/server/deliveries/announce";
import { followCollection } from "@/server/invoices/follow-collection";
import { setBlock } from "@/server/merchants/set-block";
import { matchTransactions } from "@/server/partner/match-transactions";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";
import { followSubscriptions } from "@/server/subscriptions/follow-subscriptions";
import { loadBilling, lockBilling } from "@/server/subscriptions/load-billing";
import { syncMerchant } from "@/server/subscriptions/sync-merchant";

export async function markUninstalled(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  triggeredAt: Date | null,
): Promise<void> {
  const { merchant, subscriptions, install: current } = await lockBilling(tx, merchantId);
  if (current?.state === "uninstalled") return;
  const now = ctx.clock.now();
  const endedAt = earliest([triggeredAt, now]) ?? now;
  // Any reading of Shopify that is under way is from before this.
  const reading = (current?.lastReading ?? 0) + 1;
  const data = {
    state: "uninstalled" as const,
    stateDetail: null,
    token: null,
    tokenExpiresAt: null,
    syncDueAt: null,
    lastReading: reading,
    appliedReading: reading,
  };
  await tx.install.upsert({
    where: { merchantId },
    create: { merchantId, confirmedAt: triggeredAt ?? now, ...data },
    update: data,
  });
  await record(tx, ctx, {
    kind: "connection.uninstalled",
    summary: "Uninstalled the app",
    merchantId,
    occurredAt: endedAt,
  });

  await tx.subscription.updateMany({
    where: { merchantId, status: "pending", withdrawnAt: null },
    data: { withdrawnAt: now },
  });
  for (const { id, name } of subscriptions.filter(isLive)) {
    await tx.subscription.update({ where: { id }, data: { status: "cancelled", endedAt } });
    await record(tx, ctx, {
      kind: "subscription.cancelled",
      summary: `${name} is cancelled by the uninstall, without a credit`,
      merchantId,
      subjectId: id,
    });
  }
  await followSubscriptions(tx, ctx, merchantId);
  await setBlock(tx, ctx, merchant, "uninstalled");
  // Some may have been waiting for a reading that will now never come.
  await matchTransactions(tx, ctx, await loadBilling(tx, merchantId));
  if (merchant.billingMode === "app_pricing") await lastReportJob.enqueue(tx, ctx, { merchantId });
  await followCollection(tx, ctx, await lockBilling(tx, merchantId));
  await announceChange(tx, ctx, merchantId);
}

/**
 * An uninstall revokes every token, which leaves nothing to ask Shopify with. So the webhook is believed,
 * unless the app has shown the shop to be installed since, or its time is not known. Then Shopify is asked.
 * False if it is installed.
 */
export async function noteUninstall(
  ctx: Context,
  merchantId: string,
  triggeredAt: Date | null,
): Promise<boolean> {
  const install = await ctx.db.install.findUnique({ where: { merchantId } });
  if (install?.state === "uninstalled") return true;
  if (install && (!triggeredAt || install.confirmedAt > triggeredAt)) {
    const fault = await syncMerchant(ctx, merchantId);
    if (!fault) return false;
    if (isPassing(fault.state)) throw fault;
    // A shut shop answers alike with the app and without it, so the later install stands.
    if (triggeredAt && isShut(fault.state)) return false;
  }

  await ctx.db.$transaction((tx) => markUninstalled(tx, ctx, merchantId, triggeredAt));
  return true;
}
