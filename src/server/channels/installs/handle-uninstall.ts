import { isShopUnavailable, isTransientFailure } from "@/domain/connection";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { earliest } from "@/domain/time";
import { saveUninstall } from "@/server/accounts/connections";
import { notifyAppOfChange } from "@/server/accounts/entitlements";
import { loadBilling, lockBilling, setMerchantBlock, withMerchant } from "@/server/accounts/merchants";
import { updateCollection } from "@/server/books/invoices";
import { reportAfterUninstallJob } from "@/server/channels/app-pricing";
import {
  markCancelled,
  markWithdrawn,
  updateAgreementsFromSubscriptions,
} from "@/server/channels/subscriptions";
import { syncMerchant } from "@/server/channels/sync";
import { matchTransactions } from "@/server/channels/transactions";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

/**
 * Records an uninstall: withdraws the merchant's offers, cancels their subscriptions and blocks the merchant.
 * Does nothing if the uninstall is already recorded.
 */
export async function markUninstalled(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  triggeredAt: Date | null,
): Promise<void> {
  let billing = await lockBilling(tx, merchantId);
  const { merchant, subscriptions, install } = billing;
  if (install?.state === "uninstalled") return;
  const now = ctx.clock.now();
  const endedAt = earliest([triggeredAt, now]) ?? now;
  await saveUninstall(tx, billing, triggeredAt ?? now);
  await audit(tx, ctx, {
    kind: "connection.uninstalled",
    summary: "Uninstalled the app",
    merchantId,
    occurredAt: endedAt,
  });

  for (const { id } of subscriptions.filter(
    ({ status, withdrawnAt }) => status === "pending" && !withdrawnAt,
  ))
    await markWithdrawn(tx, id, now);
  for (const { id, name } of subscriptions.filter(isLive)) {
    await markCancelled(tx, id, { endedAt });
    await audit(tx, ctx, {
      kind: "subscription.cancelled",
      summary: `${name} is cancelled by the uninstall, without a credit`,
      merchantId,
      subjectId: id,
    });
  }
  ({ billing } = await updateAgreementsFromSubscriptions(tx, ctx, await loadBilling(tx, merchantId)));
  billing = withMerchant(billing, await setMerchantBlock(tx, ctx, billing.merchant, "uninstalled"));
  // Some Partner transactions may have been waiting for a sync, and none will come now.
  await matchTransactions(tx, ctx, billing);
  if (merchant.billingMode === "app_pricing") await reportAfterUninstallJob.enqueue(tx, ctx, { merchantId });
  await updateCollection(tx, ctx, billing);
  await notifyAppOfChange(tx, ctx, billing.merchant);
}

/**
 * Handles a report that a shop has uninstalled the app. Returns false if the app turns out to be installed.
 * An uninstall revokes every token, so Shopify cannot confirm it and the report is normally trusted. A sync
 * is tried first only if the report has no time, or if the app has confirmed the install since then.
 */
export async function handleUninstall(
  ctx: Context,
  merchantId: string,
  triggeredAt: Date | null,
): Promise<boolean> {
  const install = await ctx.db.install.findUnique({ where: { merchantId } });
  if (install?.state === "uninstalled") return true;
  if (install && (!triggeredAt || install.confirmedAt > triggeredAt)) {
    const fault = await syncMerchant(ctx, merchantId);
    if (!fault) return false;
    if (isTransientFailure(fault.state)) throw fault;
    // A frozen or closed shop gives the same reply with or without the app, so the later install is trusted.
    if (triggeredAt && isShopUnavailable(fault.state)) return false;
  }

  await ctx.db.$transaction((tx) => markUninstalled(tx, ctx, merchantId, triggeredAt));
  return true;
}
