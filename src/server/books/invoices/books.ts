import type { BilledLine, CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { isBilled } from "@/domain/invoices/lifecycle";
import type { Money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import type { BillingChannel } from "@/server/books/billing-channel";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";

/** What a merchant has earned us, beside what they have been billed. */
export interface Books {
  billing: Billing;
  channel: BillingChannel;
  now: Date;
  /** Oldest first. The last one is running, and is counted up to now. */
  periods: CalculatedPeriod[];
  /** Oldest period first. Those who change an invoice put it back here. */
  invoices: StoredInvoice[];
  notes: StoredCreditNote[];
  /** Overpayments that finance has moved to the balance. */
  prepaid: Money[];
}

export function updateInvoiceInBooks(books: Books, invoice: StoredInvoice): StoredInvoice {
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
