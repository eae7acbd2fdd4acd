import type { BilledLine, CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { isBilled, isInReview } from "@/domain/invoices/lifecycle";
import type { FeeBook } from "@/domain/ledger/fee-book";
import type { Billing } from "@/server/accounts/merchants";
import type { BillingChannel } from "@/server/books/billing-channel";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";

/** One merchant's calculated periods, invoices and credit notes: what was earned, beside what was billed. */
export interface Books {
  billing: Billing;
  channel: BillingChannel;
  now: Date;
  /** Oldest first. The last period is still running, and is calculated up to `now`. */
  periods: CalculatedPeriod[];
  /** Oldest period first. Code that changes an invoice must update this list, with `updateInvoiceInBooks`. */
  invoices: StoredInvoice[];
  notes: StoredCreditNote[];
  /** The merchant's balance by currency, from the ledger. */
  balances: Map<string, bigint>;
  /** The merchant's fees by currency, from the ledger, with the requests that await approval counted in. */
  fees: Map<string, FeeBook>;
}

export function updateInvoiceInBooks(books: Books, invoice: StoredInvoice): StoredInvoice {
  books.invoices = [...books.invoices.filter(({ id }) => id !== invoice.id), invoice].sort(
    (a, b) => a.periodIndex - b.periodIndex || a.id.localeCompare(b.id),
  );
  return invoice;
}

/**
 * Whether an invoice was made before the shop's orders were erased. Such an invoice is never recalculated,
 * since its orders are gone.
 */
export function isSealed(
  { billing: { merchant } }: Pick<Books, "billing">,
  { createdAt }: StoredInvoice,
): boolean {
  return merchant.invoicesFrom !== null && createdAt <= merchant.invoicesFrom;
}

/** Returns the lines of the approved invoices that are neither void nor sealed. */
export const billedLines = (books: Pick<Books, "billing" | "invoices">): BilledLine[] =>
  books.invoices
    .filter((invoice) => isBilled(invoice) && !isSealed(books, invoice))
    .flatMap(({ lines }) => lines);

/** Whether finance voided a period's invoice and chose not to bill that period at all. */
export const isWaived = ({ invoices }: Pick<Books, "invoices">, { index }: { index: number }): boolean =>
  invoices.some((invoice) => invoice.isWaived && invoice.periodIndex === index);

/** Whether finance has voided an invoice for a period. Only a person may then approve the period's new draft. */
export const wasVoided = ({ invoices }: Pick<Books, "invoices">, index: number): boolean =>
  invoices.some(({ status, periodIndex }) => status === "void" && periodIndex === index);

/** Returns the interim draft that a settlement left for review in a period, if there is one. */
export const interimDraftOf = (books: Books, index: number): StoredInvoice | undefined =>
  books.invoices.find(
    (each) => each.isInterim && each.periodIndex === index && isInReview(each) && !isSealed(books, each),
  );
