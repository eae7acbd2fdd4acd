import { calculateInvoice } from "@/domain/invoices/calculate-invoice";
import { type Money, money, subtract, sum } from "@/domain/money";
import { openPeriodIndex, periodByIndex, periodIndexAt } from "@/domain/periods";
import { loadInvoiceInput } from "@/server/invoices/preview-invoice";
import { accountOf, type MerchantWithTerms } from "@/server/merchants/get-merchant";
import type { Tx } from "@/server/platform/db";

export interface Arrears {
  /** Negative when a refund has come after its fee was billed. */
  owed: Money;
  billed: Money;
  /** Periods left out because an exchange rate is missing. */
  blockedPeriods: number;
}

/** For each currency: the success fees so far under real subscriptions, minus what we have posted or may have. */
export async function owedInArrears(db: Tx, merchant: MerchantWithTerms, now: Date): Promise<Arrears[]> {
  // Fees under a test, or under terms that staff recorded by hand, are not Shopify's to collect.
  const agreements = merchant.agreements.map((each) =>
    each.subscriptionId && !each.test ? each : { ...each, terms: { ...each.terms, successFee: null } },
  );
  const account = accountOf({ ...merchant, agreements });
  const first = agreements.find(({ terms }) => terms.successFee);
  if (!account || !first) return [];

  const { calendar } = account;
  const [from, to] = [periodIndexAt(calendar, first.effectiveFrom), openPeriodIndex(calendar, now)];
  const input = await loadInvoiceInput(db, merchant.id, account, {
    start: periodByIndex(calendar, from).start,
    end: now,
  });
  const invoices = Array.from({ length: Math.max(0, to - from + 1) }, (_, offset) =>
    calculateInvoice({ ...input, period: periodByIndex(calendar, from + offset) }),
  );
  const posted = await db.charge.findMany({
    where: { merchantId: merchant.id, kind: "usage", isOurs: true, status: { not: "failed" } },
  });

  return [...new Set([...invoices, ...posted].map(({ currency }) => currency))].map((currency) => {
    const totals = invoices
      .filter((invoice) => invoice.currency === currency)
      .map((invoice) => invoice.totals);
    const billed = sum(
      posted.flatMap((charge) => (charge.currency === currency ? money(charge.amount, currency) : [])),
      currency,
    );
    const fees = sum(
      totals.flatMap((each) => each?.inArrears ?? []),
      currency,
    );
    return { owed: subtract(fees, billed), billed, blockedPeriods: totals.filter((each) => !each).length };
  });
}
