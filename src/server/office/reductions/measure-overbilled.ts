import { totalQuantity } from "@/domain/app-pricing/contract";
import { groupBy } from "@/domain/collections";
import { money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { loadOverbilled, type Overbilled } from "@/server/books/invoices";
import { loadUnreportedUnits, priceOnMeter } from "@/server/channels/pricing-contracts";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

/**
 * Prices the units that were reported to App Pricing's meters and no longer count. Shopify bills those units, so
 * no invoice shows them. They are taken off the latest cycles first, each priced by its own tiers.
 */
async function loadOverreported(db: Tx, billing: Billing, now: Date): Promise<Overbilled> {
  const overreported: Overbilled = new Map();
  for (const { meter, subscriptionId, quantity } of await loadUnreportedUnits(db, billing, now)) {
    if (quantity.gte(0)) continue;
    const reports = await db.usageReport.findMany({
      where: { merchantId: billing.merchant.id, meter, status: { in: ["unconfirmed", "confirmed"] } },
      orderBy: { cycleEnd: "desc" },
    });
    let left = quantity.neg();
    for (const inCycle of groupBy(
      reports,
      (each) => `${each.subscriptionId} ${each.cycleEnd.getTime()}`,
    ).values()) {
      const reported = totalQuantity(inCycle);
      const removed = left.lt(reported) ? left : reported;
      const [report] = inCycle;
      if (!report || removed.lte(0)) continue;
      left = left.minus(removed);
      const was = priceOnMeter(billing, report, reported);
      const is = priceOnMeter(billing, report, reported.minus(removed));
      if (!was || !is) continue;
      const key = `meter ${meter} ${subscriptionId} ${was.currency}`;
      const earlier = overreported.get(key)?.amount.minor ?? 0n;
      overreported.set(key, { amount: money(earlier + was.minor - is.minor, was.currency) });
    }
  }
  return overreported;
}

/** Works out all that a merchant was billed and no longer owes, on invoices and on Shopify's meters. */
export async function measureOverbilled(
  db: Tx,
  services: Services,
  billing: Billing,
  now: Date,
): Promise<Overbilled> {
  return new Map([
    ...(await loadOverbilled(db, services, billing, now)),
    ...(await loadOverreported(db, billing, now)),
  ]);
}
