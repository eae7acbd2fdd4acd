import type { BilledAccount } from "@/domain/invoices/account";
import type { InvoiceInput } from "@/domain/invoices/calculate-invoice";
import type { Period } from "@/domain/periods";
import { loadRateFinder } from "@/server/accounts/exchange-rates";
import { loadRankedOrders } from "@/server/metering/orders";
import { loadUsage } from "@/server/metering/usage";
import type { Tx } from "@/server/platform/db";
import { withFrozenRates } from "./frozen-rates";

/**
 * Loads what `calculateInvoice` needs for a stretch of time: orders, exclusions, exchange rates and usage.
 */
export async function loadInvoiceInput(
  db: Tx,
  merchantId: string,
  account: BilledAccount,
  period: Period,
): Promise<InvoiceInput> {
  const ranked = await loadRankedOrders(db, merchantId, period);
  const currencies = [...new Set(ranked.map(({ order }) => order.currency))];
  const excluded = new Set(
    (await db.orderExclusion.findMany({ where: { merchantId } })).map(({ order }) => order),
  );
  return {
    account,
    period,
    ranked,
    findRate: await withFrozenRates(db, merchantId, await loadRateFinder(db, currencies, period)),
    usage: await loadUsage(db, merchantId, account, period),
    isExcluded: ({ externalId, name }) => excluded.has(externalId ?? "") || excluded.has(name ?? ""),
  };
}

export function countOrdersIn(db: Tx, merchantId: string, { start, end }: Period): Promise<number> {
  return db.order.count({ where: { merchantId, placedAt: { gte: start, lt: end } } });
}
