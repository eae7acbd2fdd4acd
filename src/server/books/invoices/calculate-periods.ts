// Prices every period of a merchant, from the start of their billing to now.

import { sumOf } from "@/domain/collections";
import { alreadyGivenBack } from "@/domain/credits/allocations";
import { calculateInvoice } from "@/domain/invoices/calculate-invoice";
import { type BilledLine, billedFor, type CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { traceUnusedDays, type UnusedDayLimits } from "@/domain/invoices/unused-days";
import { feeOfPeriod } from "@/domain/ledger/fee-book";
import { parseMoney } from "@/domain/money";
import { openPeriodIndex, periodByIndex, periodIndexAt } from "@/domain/periods";
import { later } from "@/domain/time";
import type { ChannelPolicy } from "@/server/books/billing-channel";
import { feeBookIn } from "@/server/books/ledger";
import type { Tx } from "@/server/platform/db";
import { billedAccountOf, invoicedAgreements, isInvoiced } from "./billed-account";
import { type Books, billedLines, isWaived } from "./books";
import { loadInvoiceInput } from "./load-invoice-input";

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
  fees,
  periods,
}: Pick<Books, "invoices" | "notes" | "fees"> & {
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
    writtenOff: sumOf([...fees.values()], (book) => book.writtenOffIn(index)),
    credited: sumOf(covers, ({ periodIndex, minor }) => (periodIndex === index ? minor : 0n)),
  }));
}

/** The parts of a bill that the ledger gives a floor. `unusedDayLimitsOf` limits what goes back of a base fee. */
const ARREARS = ["success_fee", "overage", "add_on"] as const;

export async function calculatePeriods(
  db: Tx,
  policy: ChannelPolicy,
  books: Omit<Books, "periods" | "channel">,
): Promise<CalculatedPeriod[]> {
  const {
    billing: { merchant },
    invoices,
    notes,
    fees,
    now,
  } = books;
  const agreements = invoicedAgreements(policy, merchant);
  const account = billedAccountOf(policy, { ...merchant, agreements });
  const first = agreements.find((each) => isInvoiced(policy, each));
  const start = first && later(first.effectiveFrom, merchant.invoicesFrom ?? first.effectiveFrom);
  if (!account || !start || start > now) return [];

  const { calendar } = account;
  const [from, to] = [periodIndexAt(calendar, start), openPeriodIndex(calendar, now)];
  const input = await loadInvoiceInput(db, merchant.id, account, { start, end: new Date(now.getTime() + 1) });
  const billed = billedLines(books);
  const periods = Array.from({ length: to - from + 1 }, (_, offset) => {
    const index = from + offset;
    const calculated = calculateInvoice({ ...input, period: periodByIndex(calendar, index) });
    const { currency } = calculated;
    const book = feeBookIn(fees, currency);
    const floors = ARREARS.map((part) => [
      part,
      billedFor({ index, currency }, part, billed).minor - book.reducible(feeOfPeriod(index, part)),
    ]);
    // A credit of a whole charge is in the floors. Only one for a line or an order says more.
    const covers = notes
      .filter((note) => note.currency === currency && note.source.kind !== "merchant")
      .flatMap((note) => note.covers.filter(({ periodIndex }) => periodIndex === index));
    return {
      ...calculated,
      index,
      floors: Object.fromEntries(floors),
      forgone: book.writtenOffIn(index) + alreadyGivenBack(calculated, covers),
    };
  });
  const withheld = policy.collectsBaseFee
    ? unusedDayLimitsOf({ invoices, notes, fees, periods }).withheld
    : undefined;
  return periods.map((period) => ({ ...period, forgoneEarlier: withheld?.get(period.index) ?? 0n }));
}
