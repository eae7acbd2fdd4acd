import { lastDayToPay, uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName, isAwaitingCollection } from "@/domain/invoices/lifecycle";
import type { InvoiceSettings } from "@/domain/invoices/review";
import { formatMoney, money } from "@/domain/money";
import { formatDay } from "@/domain/time";
import type { StoredInvoice } from "@/server/books/documents";

/**
 * Returns the paragraphs that tell a directly billed merchant how to pay, on the PDF and in the e-mail. They
 * use today's payment instructions, so that an old invoice never names a closed bank account.
 */
export function howToPay(invoice: StoredInvoice, { payment }: InvoiceSettings): string[] {
  const { amount, collected, carried, currency, dueAt } = invoice;
  const shown = (minor: bigint) => formatMoney(money(minor, currency));
  if ((amount ?? 0n) < 0n)
    return [`${shown(-(amount ?? 0n))} in your favour is carried to the next invoice.`];
  const covered = [
    collected > 0n && `${shown(collected)} has been paid.`,
    carried > 0n && `${shown(carried)} is covered by your balance.`,
  ];
  const due = isAwaitingCollection(invoice) && dueAt;
  const request = due
    ? `Please pay ${formatMoney(uncollectedAmount(invoice))} by ${formatDay(lastDayToPay(invoice))}, quoting ${invoiceName(invoice)}.`
    : invoice.number !== null && invoice.status !== "written_off" && "Nothing is left to pay.";
  return [[...covered, request].filter(Boolean).join(" "), due && payment.instructions].flatMap(
    (paragraph) => paragraph || [],
  );
}
