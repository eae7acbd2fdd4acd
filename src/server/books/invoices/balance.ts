import { sumOf } from "@/domain/collections";
import { totalOf } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName, isBilled, isInReview } from "@/domain/invoices/lifecycle";
import { amountOf, coveredAmount, formatMoney, type Money, money, sum } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { isOnBalance, type StoredInvoice } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { auditInvoice } from "./advance-invoice";
import { type Books, isSealed } from "./books";
import { loadIssuedDocuments } from "./load-books";

/**
 * Returns the merchant's balance in one currency, which is negative in the merchant's favour. It is what
 * invoices, credits and overpayments have carried forward, less what later invoices and refunds have used.
 */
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
    books.notes.filter((note) => isOnBalance(note) && note.status === "applied").map(amountOf),
  );
  const paidOut = total(books.notes.filter(({ source }) => source.kind === "balance").map(amountOf));
  return money(passedOn - takenUp - credited - total(books.prepaid) + paidOut, currency);
}

/**
 * Returns how much of an invoice the merchant's balance can pay. Money that is owed to the merchant is used
 * up before anything is collected.
 */
export async function balanceAvailableFor(tx: Tx, billing: Billing, invoice: StoredInvoice): Promise<bigint> {
  const credit = -balanceOf(
    { billing, ...(await loadIssuedDocuments(tx, billing.merchant)) },
    invoice.currency,
  ).minor;
  return coveredAmount(uncollectedAmount(invoice).minor, credit);
}

/**
 * Pays as much of a direct invoice as it can from the merchant's balance. Returns the amount, which may be
 * zero.
 */
export async function payFromBalance(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  invoice: StoredInvoice,
): Promise<bigint> {
  const offset = await balanceAvailableFor(tx, billing, invoice);
  if (offset === 0n) return offset;
  await tx.invoice.update({ where: { id: invoice.id }, data: { carried: { increment: offset } } });
  await auditInvoice(tx, ctx, invoice, {
    kind: "invoice.offset",
    summary: `Set ${formatMoney(money(offset, invoice.currency))} of the merchant's balance against ${invoiceName(invoice)}`,
  });
  return offset;
}
