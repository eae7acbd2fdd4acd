import { calculateInvoice } from "@/domain/invoices/calculate-invoice";
import { type Money, money, subtract, sum } from "@/domain/money";
import { openPeriodIndex, periodByIndex, periodIndexAt } from "@/domain/periods";
import { later } from "@/domain/time";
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
  // Usage records collect nothing under a test, an annual plan, or terms that staff recorded by hand.
  const agreements = merchant.agreements.map((each) =>
    each.subscriptionId && !each.test && each.terms.interval !== "annual"
      ? each
      : { ...each, terms: { ...each.terms, successFee: null } },
  );
  const account = accountOf({ ...merchant, agreements });
  const first = agreements.find(({ terms }) => terms.successFee);
  if (!account || !first) return [];

  const { calendar } = account;
  const erasedAt = merchant.erasedAt ?? new Date(0);
  const [from, to] = [periodIndexAt(calendar, first.effectiveFrom), openPeriodIndex(calendar, now)];
  const input = await loadInvoiceInput(db, merchant.id, account, {
    start: later(periodByIndex(calendar, from).start, erasedAt),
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
    const postedAfter = (time: Date) =>
      sum(
        posted.flatMap((charge) =>
          charge.currency === currency && charge.createdAt > time ? money(charge.amount, currency) : [],
        ),
        currency,
      );
    const fees = sum(
      totals.flatMap((each) => each?.inArrears ?? []),
      currency,
    );
    return {
      owed: subtract(fees, postedAfter(erasedAt)),
      billed: postedAfter(new Date(0)),
      blockedPeriods: totals.filter((each) => !each).length,
    };
  });
}
