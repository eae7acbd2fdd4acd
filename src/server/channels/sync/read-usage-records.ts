import { addDays } from "@/domain/time";
import type { SyncedUsageRecords } from "@/server/books/charges";
import type { Services } from "@/server/platform/context";
import type { Admin } from "@/shopify/admin/client";
import { readUsageRecords, type ShopBilling } from "@/shopify/admin/queries";
import type { LastSync } from "./last-sync";

/**
 * Reads the usage records of a shop's subscriptions. Each read costs a call, so a subscription is read only
 * if it has changed since the last sync, if a posted record has yet to show, or after a restore.
 */
export async function readNewUsageRecords(
  { db, clock }: Services,
  admin: Admin,
  { subscriptions, install, ...merchant }: LastSync,
  shop: ShopBilling,
): Promise<SyncedUsageRecords[]> {
  const awaited = await db.charge.findMany({
    where: {
      merchantId: merchant.id,
      kind: "usage",
      OR: [{ status: "creating" }, { status: "active", isOurs: true, shopifyAmount: null, saleId: null }],
    },
  });
  const reported: SyncedUsageRecords[] = [];
  for (const subscription of shop.subscriptions) {
    const { id, usage, status, currentPeriodEnd } = subscription;
    if (!usage || status === "pending" || status === "declined" || status === "expired") continue;
    const stored = subscriptions.find(({ shopifyId }) => shopifyId === id);
    const hasChanged =
      stored?.status !== status ||
      stored.balanceUsed !== usage.used.minor ||
      (currentPeriodEnd && currentPeriodEnd.getTime() !== stored.periodEnd?.getTime());
    if (
      !hasChanged &&
      merchant.restoreHold !== "unread" &&
      !awaited.some(({ subscriptionId }) => subscriptionId === stored?.id)
    )
      continue;
    const since =
      stored && awaited.length === 0 && !merchant.restoreHold && install?.syncedAt
        ? addDays(install.syncedAt, -1)
        : null;
    const readAt = clock.now();
    const { records, isWhole } = await readUsageRecords(admin, subscription, since);
    reported.push({ subscription, readAt, records: records.toReversed(), since: isWhole ? null : since });
  }
  return reported;
}
