import { calculateInvoice } from "@/domain/invoices/calculate-invoice";
import type { Money } from "@/domain/money";
import { firstPeriodIndex, openPeriodIndex, type Period, periodByIndex } from "@/domain/periods";
import type { MerchantWithTerms } from "@/server/accounts/merchants";
import { billedAccountOf, loadInvoiceInput } from "@/server/books/invoices";
import { billingApiChannel } from "@/server/channels/billing-api";
import type { ResolvedOffer } from "@/server/channels/subscriptions";
import type { Tx } from "@/server/platform/db";

const PERIODS_COMPARED = 6;

export interface ComparedPeriod {
  period: Period;
  /** Null where an exchange rate is missing. */
  agreed: Money | null;
  offered: Money | null;
}

/**
 * Returns the totals of the latest closed periods on the agreed and on the offered terms, newest first. An
 * annual fee shows in the period that renews it.
 */
export async function comparePeriods(
  db: Tx,
  merchant: MerchantWithTerms,
  offer: ResolvedOffer,
  now: Date,
): Promise<ComparedPeriod[]> {
  // Shopify's meters are cleared, so that the overage which App Pricing billed is counted too.
  const account = billedAccountOf(billingApiChannel.policy, {
    ...merchant,
    agreements: merchant.agreements.map((each) => ({ ...each, shopifyMeters: [] })),
  });
  if (!account) return [];
  const { calendar } = account;
  const open = openPeriodIndex(calendar, now);
  const first = Math.max(0, firstPeriodIndex(calendar), open - PERIODS_COMPARED);
  if (first >= open) return [];

  const input = await loadInvoiceInput(db, merchant.id, account, {
    start: periodByIndex(calendar, first).start,
    end: periodByIndex(calendar, open).start,
  });
  const supposed = {
    ...account,
    calendar,
    agreements: [
      {
        planName: offer.name,
        terms: offer.terms,
        discount: offer.discount,
        addOns: offer.addOns.filter((line) => line.recurs),
        effectiveFrom: calendar.billingStartsAt,
      },
    ] as const,
  };
  return Array.from({ length: open - first }, (_, offset) => {
    const period = periodByIndex(calendar, open - 1 - offset);
    const totalOn = (terms: typeof account) =>
      calculateInvoice({ ...input, account: terms, period }).totals?.total ?? null;
    return { period, agreed: totalOn(account), offered: totalOn(supposed) };
  });
}
