import { type CalculatedInvoice, calculateInvoice } from "@/domain/invoices/calculate-invoice";
import { firstPeriodIndex, openPeriodIndex, periodByIndex } from "@/domain/periods";
import { loadMerchant } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import type { Services } from "@/server/platform/context";
import { billedAccountOf } from "./billed-account";
import { countOrdersIn, loadInvoiceInput } from "./load-invoice-input";

/** The most orders to load. A very large shop is shown fewer periods, so that its page stays quick. */
const ORDER_BUDGET = 30_000;

export interface PeriodFigures
  extends Pick<CalculatedInvoice, "period" | "currency" | "totals" | "missingRates"> {
  index: number;
  orders: number;
  ordersCharged: number;
}

/** Returns the preview figures of the latest periods, oldest first and ending with the open period. */
export async function recentPeriods(
  services: Services,
  merchantId: string,
  count = 12,
): Promise<PeriodFigures[]> {
  const { db, clock } = services;
  const merchant = await loadMerchant(db, merchantId);
  const account = billedAccountOf(channelOf(services, merchant).policy, merchant);
  if (!account) return [];
  const { calendar } = account;
  const last = openPeriodIndex(calendar, clock.now());
  const since = (index: number) => ({
    start: periodByIndex(calendar, index).start,
    end: periodByIndex(calendar, last).end,
  });

  let first = Math.max(firstPeriodIndex(calendar), last - count + 1);
  while (first < last && (await countOrdersIn(db, merchantId, since(first))) > ORDER_BUDGET)
    first = Math.ceil((first + last) / 2);

  const input = await loadInvoiceInput(db, merchantId, account, since(first));
  return Array.from({ length: last - first + 1 }, (_, offset) => {
    const index = first + offset;
    const { period, currency, totals, missingRates, orders } = calculateInvoice({
      ...input,
      period: periodByIndex(calendar, index),
    });
    const ordersCharged = orders.filter(({ reason }) => reason === "charged").length;
    return { index, period, currency, totals, missingRates, orders: orders.length, ordersCharged };
  });
}
