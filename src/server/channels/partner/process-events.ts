import { groupBy } from "@/domain/collections";
import { later } from "@/domain/time";
import { syncSoon } from "@/server/accounts/connections";
import { hasCreditReference } from "@/server/books/credits";
import { handleUninstall } from "@/server/channels/installs";
import { syncShopifyCredits } from "@/server/channels/shopify-credits";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { ignoreShopifyFault } from "@/shopify/errors";

/**
 * Returns the time of an uninstall that the Partner API's events show and that no webhook reported. Null if
 * there is none, or if the install has been confirmed since.
 */
export async function findMissedUninstall(db: Tx, merchantId: string): Promise<Date | null> {
  const [missed] = await db.$queryRaw<{ occurredAt: Date }[]>`
    SELECT e."occurredAt" FROM "Install" i, LATERAL (
      SELECT type, "occurredAt" FROM "PartnerEvent" WHERE "merchantId" = i."merchantId" AND type IN ('installed', 'uninstalled')
      ORDER BY "occurredAt" DESC, type LIMIT 1
    ) e
    WHERE i."merchantId" = ${merchantId}::uuid AND i.state <> 'uninstalled' AND e.type = 'uninstalled' AND e."occurredAt" >= i."confirmedAt"`;
  return missed?.occurredAt ?? null;
}

/**
 * Acts on the stored Partner events that are new: handles missed uninstalls, checks credits and schedules
 * syncs. Like a webhook, an event is only a reason to ask Shopify for the current state. Call this once the
 * events have been read up to the present.
 */
export async function processPartnerEvents(ctx: Context): Promise<void> {
  const { db } = ctx;
  for (;;) {
    const batch = await db.partnerEvent.findMany({
      where: { isFollowed: false },
      orderBy: { merchantId: "asc" },
      take: 2000,
    });
    if (batch.length === 0) return;
    for (const [merchantId, events] of groupBy(batch, (event) => event.merchantId)) {
      const uninstalledAt = await findMissedUninstall(db, merchantId);
      if (uninstalledAt) await ignoreShopifyFault(handleUninstall(ctx, merchantId, uninstalledAt));
      if (events.some(({ name }) => hasCreditReference(name ?? "")))
        await ignoreShopifyFault(syncShopifyCredits(ctx, merchantId));
      const latest = events.map(({ occurredAt }) => occurredAt).reduce(later);
      const isBehind = [
        { syncedAt: null },
        { syncedAt: { lte: latest } },
        { merchant: { billingMode: "app_pricing" as const } },
      ];
      await syncSoon(db, ctx, merchantId, { state: { not: "uninstalled" }, OR: isBehind });
      await db.partnerEvent.updateMany({
        where: { id: { in: events.map(({ id }) => id) } },
        data: { isFollowed: true },
      });
    }
  }
}
