// Prices every period of a merchant, from the start of their billing to now.

import { sumOf } from "@/domain/collections";
import { alreadyGivenBack } from "@/domain/credits/allocations";
import { calculateInvoice } from "@/domain/invoices/calculate-invoice";
import type { BilledLine, CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { traceUnusedDays, type UnusedDayLimits } from "@/domain/invoices/unused-days";
import { parseMoney } from "@/domain/money";
import { openPeriodIndex, periodByIndex, periodIndexAt } from "@/domain/periods";
import { later } from "@/domain/time";
import type { MerchantWithTerms } from "@/server/accounts/merchants";
import type { ChannelPolicy } from "@/server/books/billing-channel";
import type { StoredInvoice } from "@/server/books/documents";
import type { Tx } from "@/server/platform/db";
import { billedAccountOf, invoicedAgreements, isInvoiced } from "./billed-account";
import { type Books, isWaived } from "./books";
import { loadInvoiceInput } from "./load-invoice-input";

const writtenOffIn = (invoices: readonly StoredInvoice[], index: number): bigint =>
  sumOf(
    invoices.filter(({ status, periodIndex }) => status === "written_off" && periodIndex === index),
    (invoice) => uncollectedAmount(invoice).minor,
  );

/** Whether a line bills a base fee or prorates one. */
export const isBaseFeeOrProrationLine = (line: BilledLine | undefined): boolean =>
  line?.settles?.part === "base_fee" || line?.settles?.part === "proration";

/**
 * Works out how much of each base fee may still be given back, for unused days or as a credit. It applies
 * only where Tallyhouse's invoice collects the base fee.
 */
export function unusedDayLimitsOf({
  invoices,
  notes,
  periods,
}: Pick<Books, "invoices" | "notes"> & {
  periods: readonly Omit<CalculatedPeriod, "forgoneEarlier">[];
}): UnusedDayLimits {
  const covers = notes
    .filter(
      ({ source }) =>
        source.kind === "line" &&
        isBaseFeeOrProrationLine(invoices.find(({ id }) => id === source.invoiceId)?.lines[source.line]),
    )
    .flatMap(({ covers, currency }) =>
      covers.map(({ periodIndex, amount }) => ({ periodIndex, ...parseMoney(amount, currency) })),
    );
  return traceUnusedDays(periods, (index) => ({
    isWaived: isWaived({ invoices }, { index }),
    writtenOff: writtenOffIn(invoices, index),
    credited: sumOf(covers, ({ periodIndex, minor }) => (periodIndex === index ? minor : 0n)),
  }));
}

export async function calculatePeriods(
  db: Tx,
  policy: ChannelPolicy,
  merchant: MerchantWithTerms,
  { invoices, notes }: Pick<Books, "invoices" | "notes">,
  now: Date,
): Promise<CalculatedPeriod[]> {
  const agreements = invoicedAgreements(policy, merchant);
  const account = billedAccountOf(policy, { ...merchant, agreements });
  const first = agreements.find((each) => isInvoiced(policy, each));
  const start = first && later(first.effectiveFrom, merchant.invoicesFrom ?? first.effectiveFrom);
  if (!account || !start || start > now) return [];

  const { calendar } = account;
  const [from, to] = [periodIndexAt(calendar, start), openPeriodIndex(calendar, now)];
  const input = await loadInvoiceInput(db, merchant.id, account, { start, end: new Date(now.getTime() + 1) });
  const periods = Array.from({ length: to - from + 1 }, (_, offset) => {
    const index = from + offset;
    const calculated = calculateInvoice({ ...input, period: periodByIndex(calendar, index) });
    const covers = notes
      .filter(({ currency }) => currency === calculated.currency)
      .flatMap((note) => note.covers.filter(({ periodIndex }) => periodIndex === index));
    return {
      ...calculated,
      index,
      forgone: writtenOffIn(invoices, index) + alreadyGivenBack(calculated, covers),
    };
  });
  const withheld = policy.collectsBaseFee
    ? unusedDayLimitsOf({ invoices, notes, periods }).withheld
    : undefined;
  return periods.map((period) => ({ ...period, forgoneEarlier: withheld?.get(period.index) ?? 0n }));
}
