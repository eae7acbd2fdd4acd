import { type CreditStatus, creditNoteName } from "@/domain/credits/lifecycle";
import { ALL_CREDIT_CATEGORIES } from "@/domain/credits/request";
import { Refusal } from "@/domain/errors";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { amountOf } from "@/domain/money";
import { loadMerchant } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { loadCreditNote, loadInvoice, printLines, startDocument } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { OutgoingFile } from "@/server/platform/file-routes";

const NOT_ISSUED = "Shopify has not confirmed this credit. It is owed, and has not been issued.";

const STATUS_NOTICES: Partial<Record<CreditStatus, string>> = {
  sending: NOT_ISSUED,
  unknown: NOT_ISSUED,
  failed: NOT_ISSUED,
  awaiting_shopify: "This refund is approved. Shopify has not confirmed it yet.",
  cancelled: "This credit note is cancelled. Nothing on it is given back.",
};

export async function printCreditNote(ctx: Context, id: string): Promise<OutgoingFile> {
  const { db } = ctx;
  const note = await loadCreditNote(db, id);
  const { parties, approvedAt: date, method, status, subject, category } = note;
  if (!parties || !date)
    throw new Refusal("conflict", "This request has not been approved, so it has no credit note to print.");
  const invoice = note.invoiceId && invoiceName(await loadInvoice(db, note.invoiceId));
  const pdf = startDocument(`Credit note ${creditNoteName(note)}`, parties, date, { Invoice: invoice ?? "" });
  if (note.test) pdf.notice("This is a test. No money moves.");
  if (STATUS_NOTICES[status]) pdf.notice(STATUS_NOTICES[status]);
  await printLines(
    pdf,
    [{ title: subject, detail: ALL_CREDIT_CATEGORIES[category], amount: amountOf(note) }],
    amountOf(note),
  );
  const { policy } = channelOf(ctx, await loadMerchant(db, note.merchantId));
  if (!STATUS_NOTICES[status]) pdf.paragraph(policy.howGivenBack[method]);
  return { name: `${creditNoteName(note)}.pdf`, body: pdf.finish() };
}
