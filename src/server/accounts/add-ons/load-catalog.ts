import type { CatalogAddOn, CatalogBundle } from "@/domain/add-ons/catalog";
import type { AddOnDefinition, BundleDefinition } from "@/domain/add-ons/definitions";
import { OFFER_LIFETIME_MS } from "@/domain/subscriptions/lifecycle";
import type { Tx } from "@/server/platform/db";
import { lock } from "@/server/platform/locks";

/**
 * Takes the lock that guards the stock and definitions of add-ons. Take the merchant's lock first, if both
 * are needed.
 */
export const lockAddOnCatalog = (tx: Tx): Promise<void> => lock(tx, "add-ons");

interface StockInUse {
  handle: string;
  /** The units that are granted, plus those that open offers have reserved. */
  taken: number;
  granted: number;
}

/**
 * Counts how much of each add-on's stock is in use.
 *
 * An offer reserves stock until Shopify confirms that the offer can no longer be approved. Shopify never
 * confirms that after an uninstall, so the reservation then ends with the offer's lifetime.
 *
 * A merchant's offers replace each other, so only their largest quantity of a recurring add-on counts. The
 * buyer's own recurring add-ons do not count at all, because the new offer would replace them.
 */
function loadStockInUse(
  db: Tx,
  now: Date,
  buyerId: string | null,
  replacedIds: string[],
): Promise<StockInUse[]> {
  return db.$queryRaw`
    WITH offers AS (
      SELECT handle, e."merchantId", recurs, sum(quantity) AS taken, sum(quantity) FILTER (WHERE e.status <> 'reserved') AS granted
      FROM "Entitlement" e JOIN "Merchant" m ON m.id = e."merchantId" LEFT JOIN "Subscription" s ON s.id = e."subscriptionId"
      WHERE e.status IN ('reserved', 'pending', 'active', 'failed')
        AND e.id <> ALL(${replacedIds}::uuid[])
        AND NOT (recurs AND e."merchantId" IS NOT DISTINCT FROM ${buyerId}::uuid)
        AND (e.status <> 'reserved' OR s.id IS NULL OR s.status IN ('active', 'frozen') OR (
          s.status IN ('creating', 'pending') AND (m.block IS DISTINCT FROM 'uninstalled' OR s."createdAt" > ${new Date(now.getTime() - OFFER_LIFETIME_MS)})
        ))
      GROUP BY handle, e."merchantId", recurs, "offerId"
    ), merchants AS (
      SELECT handle, CASE WHEN recurs THEN max(taken) ELSE sum(taken) END AS taken, sum(granted) AS granted
      FROM offers GROUP BY handle, "merchantId", recurs
    )
    SELECT handle, sum(taken)::int AS taken, coalesce(sum(granted), 0)::int AS granted FROM merchants GROUP BY handle`;
}

export interface ListedAddOn extends CatalogAddOn, Omit<StockInUse, "handle"> {
  version: number;
}

export interface ListedBundle extends CatalogBundle {
  version: number;
}

export interface ListedCatalog {
  addOns: ListedAddOn[];
  bundles: ListedBundle[];
}

/**
 * Loads all add-ons and bundles, with the stock that is available. For a quote, pass the buying merchant as
 * `buyerId`, and the entitlements that the purchase would replace as `replacedIds`. Their stock counts as
 * available.
 */
export async function loadAddOnCatalog(
  db: Tx,
  now: Date,
  buyerId: string | null = null,
  replacedIds: string[] = [],
): Promise<ListedCatalog> {
  const order = { orderBy: [{ archived: "asc" as const }, { name: "asc" as const }] };
  const stockInUse = await loadStockInUse(db, now, buyerId, replacedIds);
  return {
    addOns: (await db.addOn.findMany(order)).map(({ definition, archived, version }) => {
      const addOn = definition as AddOnDefinition;
      const { taken = 0, granted = 0 } = stockInUse.find(({ handle }) => handle === addOn.handle) ?? {};
      return {
        ...addOn,
        archived,
        version,
        taken,
        granted,
        available: addOn.stock === null ? null : Math.max(0, addOn.stock - taken),
      };
    }),
    bundles: (await db.bundle.findMany(order)).map(({ definition, archived, version }) => ({
      ...(definition as BundleDefinition),
      archived,
      version,
    })),
  };
}
