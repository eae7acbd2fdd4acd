import type { AppPricingContract } from "@/domain/app-pricing/contract";
import type { Tx } from "@/server/platform/db";

/**
 * Loads the few fields from the last sync that decide which further calls to Shopify this sync needs. Nothing
 * is written from these fields: they are read before the lock is taken, and may be out of date by then.
 */
export async function loadLastSync(db: Tx, id: string) {
  const { subscriptions, ...merchant } = await db.merchant.findUniqueOrThrow({
    where: { id },
    select: {
      id: true,
      billingMode: true,
      restoreHold: true,
      install: { select: { syncedAt: true } },
      subscriptions: {
        select: {
          id: true,
          shopifyId: true,
          status: true,
          balanceUsed: true,
          periodEnd: true,
          contract: true,
        },
      },
    },
  });
  return {
    ...merchant,
    subscriptions: subscriptions.map((each) => ({
      ...each,
      contract: each.contract as AppPricingContract | null,
    })),
  };
}

export type LastSync = Awaited<ReturnType<typeof loadLastSync>>;
