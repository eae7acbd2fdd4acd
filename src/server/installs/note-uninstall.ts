import { isPassing } from "@/domain/connection";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { announceChange } from "@/server/deliveries/announce";
import { followCollection } from "@/server/invoices/follow-collection";
import type { Context } from "@/server/platform/context";
import { record } from "@/server/platform/ledger";
import { followSubscriptions } from "@/server/subscriptions/follow-subscriptions";
import { lockBilling } from "@/server/subscriptions/load-billing";
import { syncMerchant } from "@/server/subscriptions/sync-merchant";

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
  }

  return ctx.db.$transaction(async (tx) => {
    const { subscriptions, install: current } = await lockBilling(tx, merchantId);
    if (current?.state === "uninstalled") return true;
    const now = ctx.clock.now();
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
    await record(tx, ctx, { kind: "connection.uninstalled", summary: "Uninstalled the app", merchantId });

    await tx.subscription.updateMany({
      where: { merchantId, status: "pending", withdrawnAt: null },
      data: { withdrawnAt: now },
    });
    for (const { id, name } of subscriptions.filter(isLive)) {
      await tx.subscription.update({ where: { id }, data: { status: "cancelled", endedAt: now } });
      await record(tx, ctx, {
        kind: "subscription.cancelled",
        summary: `${name} is cancelled by the uninstall, without a credit`,
        merchantId,
        subjectId: id,
      });
    }
    await followSubscriptions(tx, ctx, merchantId);
    await tx.merchant.update({ where: { id: merchantId }, data: { block: "uninstalled" } });
    await followCollection(tx, ctx, await lockBilling(tx, merchantId));
    await announceChange(tx, ctx, merchantId);
    return true;
  });
}
