import { sumOf } from "@/domain/collections";
import { totalOf } from "@/domain/invoices/compose-lines";
import { uncollected } from "@/domain/invoices/figures";
import { isBilled, isInReview } from "@/domain/invoices/lifecycle";
import type { Money } from "@/domain/money";
import { amountOf, coveredPart, money, sum } from "@/domain/money";
import type { Tx } from "@/server/platform/db";
import type { Billing } from "@/server/subscriptions/load-billing";
import type { Books } from "./load-books";
import { isSealed, loadIssued } from "./load-books";
import type { StoredInvoice } from "./stored-invoice";

/** What invoices, credits and overpayments have passed on, and neither a later invoice nor a credit note has taken up. Negative in the merchant's favour. */
export function balanceOf(
  books: Pick<Books, "billing" | "invoices" | "notes" | "prepaid">,
  currency: string,
): Money {
  const isFixed = (invoice: StoredInvoice) =>
    isBilled(invoice) || (isInReview(invoice) && isSealed(books, invoice));
  const billed = books.invoices.filter((invoice) => isFixed(invoice) && invoice.currency === currency);
  const total = (amounts: Money[]) =>
    sum(
      amounts.filter((amount) => amount.currency === currency),
      currency,
    ).minor;
  const passedOn = sumOf(billed, ({ carried }) => carried);
  const takenUp = totalOf(
    billed.flatMap(({ lines }) => lines.filter(({ kind }) => kind === "balance")),
    currency,
  ).minor;
  const credited = total(
    books.notes.filter(({ isDirect, status }) => isDirect && status === "applied").map(amountOf),
  );
  const paidOut = total(books.notes.filter(({ source }) => source.kind === "balance").map(amountOf));
  return money(passedOn - takenUp - credited - total(books.prepaid) + paidOut, currency);
}

/** Nothing is collected while the merchant is owed money: that is set against it first. */
export async function offsetByBalance(tx: Tx, billing: Billing, invoice: StoredInvoice): Promise<bigint> {
  const credit = -balanceOf({ billing, ...(await loadIssued(tx, billing.merchant)) }, invoice.currency).minor;
  return coveredPart(uncollected(invoice).minor, credit);
}
