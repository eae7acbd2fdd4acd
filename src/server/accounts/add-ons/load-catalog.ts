import type { CatalogAddOn, CatalogBundle } from "@/domain/add-ons/catalog";
import type { AddOnDefinition, BundleDefinition } from "@/domain/add-ons/definitions";
import { OFFER_LIFETIME_MS } from "@/domain/subscriptions/lifecycle";
import { lock, type Tx } from "@/server/platform/db";

/** Stock and definitions change only under it. Take it after the merchant's lock. */
export const lockCatalog = (tx: Tx): Promise<void> => lock(tx, "add-ons");

interface Holding {
  handle: string;
  /** Granted, and reserved by open offers. */
  taken: number;
  granted: number;
}

/**
 * An offer holds its stock until Shopify confirms that it can no longer be approved, which after an uninstall it never
 * will. A merchant's offers replace each other, so of their recurring lines only the largest set counts, and none
 * against a new offer to the same merchant.
 */
function loadHoldings(db: Tx, now: Date, askerId: string | null, givenUp: string[]): Promise<Holding[]> {
  return db.$queryRaw`
    WITH offers AS (
      SELECT handle, e."merchantId", recurs, sum(quantity) AS taken, sum(quantity) FILTER (WHERE e.status <> 'reserved') AS granted
      FROM "Entitlement" e JOIN "Merchant" m ON m.id = e."merchantId" LEFT JOIN "Subscription" s ON s.id = e."subscriptionId"
      WHERE e.status IN ('reserved', 'pending', 'active', 'failed')
        AND e.id <> ALL(${givenUp}::uuid[])
        AND NOT (recurs AND e."merchantId" IS NOT DISTINCT FROM ${askerId}::uuid)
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

export interface ListedAddOn extends CatalogAddOn, Omit<Holding, "handle"> {
  version: number;
}

export interface ListedBundle extends CatalogBundle {
  version: number;
}

export interface ListedCatalog {
  addOns: ListedAddOn[];
  bundles: ListedBundle[];
}

export async function loadCatalog(
  db: Tx,
  now: Date,
  askerId: string | null = null,
  givenUp: string[] = [],
): Promise<ListedCatalog> {
  const order = { orderBy: [{ archived: "asc" as const }, { name: "asc" as const }] };
  const holdings = await loadHoldings(db, now, askerId, givenUp);
  return {
    addOns: (await db.addOn.findMany(order)).map(({ definition, archived, version }) => {
      const addOn = definition as AddOnDefinition;
      const { taken = 0, granted = 0 } = holdings.find(({ handle }) => handle === addOn.handle) ?? {};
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
