import { sumOf } from "@/domain/collections";
import { alreadyGivenBack } from "@/domain/credits/covers";
import { calculateInvoice } from "@/domain/invoices/calculate-invoice";
import type { BilledLine, CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { uncollected } from "@/domain/invoices/figures";
import { isBilled } from "@/domain/invoices/lifecycle";
import type { UnusedDays } from "@/domain/invoices/unused-days";
import { traceUnusedDays } from "@/domain/invoices/unused-days";
import { type Money, money, parseMoney } from "@/domain/money";
import { openPeriodIndex, periodByIndex, periodIndexAt } from "@/domain/periods";
import { isBilledDirectly } from "@/domain/platforms";
import { later } from "@/domain/time";
import type { StoredNote } from "@/server/credits/stored-note";
import { loadStandingNotes } from "@/server/credits/stored-note";
import type { StoredAgreement } from "@/server/merchants/get-merchant";
import { accountOf, type MerchantWithTerms } from "@/server/merchants/get-merchant";
import { lockOrders } from "@/server/orders/write-orders";
import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";
import { type Billing, lockBilling } from "@/server/subscriptions/load-billing";
import { loadInvoiceInput } from "./preview-invoice";
import { asStored, type StoredInvoice } from "./stored-invoice";

/** What a merchant has earned us, beside what they have been billed. */
export interface Books {
  billing: Billing;
  now: Date;
  /** Oldest first. The last one is running, and is counted up to now. */
  periods: CalculatedPeriod[];
  /** Oldest period first. Those who change an invoice put it back here. */
  invoices: StoredInvoice[];
  notes: StoredNote[];
  /** Overpayments that finance has moved to the balance. */
  prepaid: Money[];
}

const isReal = (merchant: MerchantWithTerms, { subscriptionId, test }: StoredAgreement) =>
  isBilledDirectly(merchant) || (subscriptionId && !test);

/** A test, and terms recorded by hand for a Shopify shop, are nobody's to collect. They count as having ended at once. */
export function realAgreements(merchant: MerchantWithTerms): StoredAgreement[] {
  return merchant.agreements.map((each) =>
    isReal(merchant, each) ? each : { ...each, endsAt: each.effectiveFrom, addOns: [] },
  );
}

const writtenOffIn = (invoices: readonly StoredInvoice[], index: number): bigint =>
  sumOf(
    invoices.filter(({ status, periodIndex }) => status === "written_off" && periodIndex === index),
    (invoice) => uncollected(invoice).minor,
  );

export const isOfBaseFee = (line: BilledLine | undefined): boolean =>
  line?.settles?.part === "base_fee" || line?.settles?.part === "proration";

/** For a merchant who is billed directly. */
export function unusedDaysOf({
  invoices,
  notes,
  periods,
}: Pick<Books, "invoices" | "notes"> & {
  periods: readonly Omit<CalculatedPeriod, "forgoneEarlier">[];
}): UnusedDays {
  const covers = notes
    .filter(
      ({ source }) =>
        source.kind === "line" &&
        isOfBaseFee(invoices.find(({ id }) => id === source.invoiceId)?.lines[source.line]),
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

async function calculatePeriods(
  db: Tx,
  merchant: MerchantWithTerms,
  { invoices, notes }: Pick<Books, "invoices" | "notes">,
  now: Date,
): Promise<CalculatedPeriod[]> {
  const agreements = realAgreements(merchant);
  const account = accountOf({ ...merchant, agreements });
  const first = agreements.find((each) => isReal(merchant, each));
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
  const withheld = account.isDirect ? unusedDaysOf({ invoices, notes, periods }).withheld : undefined;
  return periods.map((period) => ({ ...period, forgoneEarlier: withheld?.get(period.index) ?? 0n }));
}

export async function loadInvoices(db: Tx, merchantId: string): Promise<StoredInvoice[]> {
  return (
    await db.invoice.findMany({ where: { merchantId }, orderBy: [{ periodIndex: "asc" }, { id: "asc" }] })
  ).map(asStored);
}

async function loadPrepaid(db: Tx, merchantId: string): Promise<Money[]> {
  const moved = await db.overpayment.findMany({
    where: { outcome: "balance", payment: { merchantId } },
    include: { payment: true },
  });
  return moved.map(({ amount, payment }) => money(amount, payment.currency));
}

export async function loadIssued(
  db: Tx,
  merchant: Merchant,
): Promise<Pick<Books, "invoices" | "notes" | "prepaid">> {
  return {
    invoices: await loadInvoices(db, merchant.id),
    notes: await loadStandingNotes(db, merchant.id),
    prepaid: isBilledDirectly(merchant) ? await loadPrepaid(db, merchant.id) : [],
  };
}

export async function loadBooks(db: Tx, billing: Billing, now: Date): Promise<Books> {
  const issued = await loadIssued(db, billing.merchant);
  return { billing, now, ...issued, periods: await calculatePeriods(db, billing.merchant, issued, now) };
}

/** Neither orders, terms nor invoices can change until the transaction ends. */
export async function lockBooks(tx: Tx, merchantId: string, now: Date): Promise<Books> {
  await lockOrders(tx, merchantId);
  return loadBooks(tx, await lockBilling(tx, merchantId), now);
}

export function putBack(books: Books, invoice: StoredInvoice): StoredInvoice {
  books.invoices = [...books.invoices.filter(({ id }) => id !== invoice.id), invoice].sort(
    (a, b) => a.periodIndex - b.periodIndex || a.id.localeCompare(b.id),
  );
  return invoice;
}

/** One from before an erasure stands as it is, since its orders are gone. */
export function isSealed(
  { billing: { merchant } }: Pick<Books, "billing">,
  { createdAt }: StoredInvoice,
): boolean {
  return merchant.invoicesFrom !== null && createdAt <= merchant.invoicesFrom;
}

export const billedLines = (books: Books): BilledLine[] =>
  books.invoices
    .filter((invoice) => isBilled(invoice) && !isSealed(books, invoice))
    .flatMap(({ lines }) => lines);

export const isWaived = ({ invoices }: Pick<Books, "invoices">, { index }: { index: number }): boolean =>
  invoices.some((invoice) => invoice.isWaived && invoice.periodIndex === index);
