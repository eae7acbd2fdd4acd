import { totalOf } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName, isInReview } from "@/domain/invoices/lifecycle";
import { coveredAmount, formatMoney, type Money, money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { loadInvoices, type StoredInvoice } from "@/server/books/documents";
import { loadBalances } from "@/server/books/ledger";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { auditInvoice, saveInvoice } from "./advance-invoice";
import { type Books, isSealed } from "./books";

/** Returns the merchant's balance in one currency, which is negative in the merchant's favour. */
export function balanceOf(books: Pick<Books, "billing" | "invoices" | "balances">, currency: string): Money {
  // A sealed draft can no longer change, so the balance that it carries is not available to any other invoice.
  const sealed = books.invoices.filter((invoice) => isInReview(invoice) && isSealed(books, invoice));
  const taken = totalOf(
    sealed.flatMap(({ lines }) => lines.filter(({ kind }) => kind === "balance")),
    currency,
  );
  return money((books.balances.get(currency) ?? 0n) - taken.minor, currency);
}

/**
 * Returns how much of an invoice the merchant's balance can pay. Money that is owed to the merchant is used
 * up before anything is collected.
 */
export async function balanceAvailableFor(tx: Tx, billing: Billing, invoice: StoredInvoice): Promise<bigint> {
  const { id, invoicesFrom } = billing.merchant;
  const books = {
    billing,
    balances: await loadBalances(tx, id),
    invoices: invoicesFrom ? await loadInvoices(tx, id) : [],
  };
  const credit = -balanceOf(books, invoice.currency).minor;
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
  await saveInvoice(tx, invoice, { carried: { increment: offset } });
  await auditInvoice(tx, ctx, invoice, {
    kind: "invoice.offset",
    summary: `Set ${formatMoney(money(offset, invoice.currency))} of the merchant's balance against ${invoiceName(invoice)}`,
  });
  return offset;
}
