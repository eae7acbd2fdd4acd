import type { CreditStatus } from "@/domain/credits/lifecycle";
import { creditNoteName } from "@/domain/credits/lifecycle";
import { ALL_CATEGORIES } from "@/domain/credits/request";
import { Refusal } from "@/domain/errors";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { amountOf } from "@/domain/money";
import type { CsvColumns } from "@/server/files/write-csv";
import { writeCsv } from "@/server/files/write-csv";
import { printLines, startDocument } from "@/server/invoices/documents";
import { loadInvoice } from "@/server/invoices/stored-invoice";
import { allRows } from "@/server/platform/paging";
import { download } from "@/server/platform/transfers";
import type { NoteRow } from "./list-credits";
import { creditQuery, findNotes } from "./list-credits";
import { loadNote, ofNote } from "./stored-note";

const COLUMNS: CsvColumns<NoteRow> = {
  "Credit note": creditNoteName,
  Merchant: ({ merchant }) => merchant.name,
  Domain: ({ merchant }) => merchant.domain,
  Method: ({ method }) => method,
  Status: ({ status }) => status,
  Amount: amountOf,
  Currency: ({ currency }) => currency,
  For: ({ subject }) => subject,
  Reason: ({ category }) => ALL_CATEGORIES[category],
  Note: ({ note }) => note,
  Ticket: ({ ticketUrl }) => ticketUrl,
  "Requested by": ({ requestedBy }) => requestedBy,
  "Requested at": ({ requestedAt }) => requestedAt,
  "Approved by": ({ approvedBy }) => approvedBy,
  "Approved at": ({ approvedAt }) => approvedAt,
  Test: ({ test }) => String(test),
  "Shopify id": ({ shopifyId }) => shopifyId,
};

export const creditsCsv = download("billing:read", creditQuery, (ctx, query) => ({
  name: "credits.csv",
  body: writeCsv(
    COLUMNS,
    allRows((window) => findNotes(ctx, query, window)),
  ),
}));

const NOT_ISSUED = "Shopify has not confirmed this credit. It is owed, and has not been issued.";

const STANDING: Partial<Record<CreditStatus, string>> = {
  sending: NOT_ISSUED,
  unknown: NOT_ISSUED,
  failed: NOT_ISSUED,
  awaiting_shopify: "This refund is approved. Shopify has not confirmed it yet.",
  cancelled: "This credit note is cancelled. Nothing on it is given back.",
};

const HOW_GIVEN = {
  shopify: {
    credit: "Issued as a credit, which Shopify sets against this app's charges.",
    refund: "Refunded through Shopify.",
  },
  direct: {
    credit: "Issued as a credit, which is set against our invoices.",
    refund: "Paid out of your balance with us.",
  },
};

export const creditNotePdf = download("billing:read", ofNote, async ({ db }, { id }) => {
  const note = await loadNote(db, id);
  const { parties, approvedAt: date, method, status, subject, category } = note;
  if (!parties || !date) throw new Refusal("conflict", "A credit note is made once the request is approved.");
  const invoice = note.invoiceId && invoiceName(await loadInvoice(db, note.invoiceId));
  const pdf = startDocument(`Credit note ${creditNoteName(note)}`, parties, date, { Invoice: invoice ?? "" });
  if (note.test) pdf.notice("This is a test. No money moves.");
  if (STANDING[status]) pdf.notice(STANDING[status]);
  await printLines(
    pdf,
    [{ title: subject, detail: ALL_CATEGORIES[category], amount: amountOf(note) }],
    amountOf(note),
  );
  if (!STANDING[status]) pdf.paragraph(HOW_GIVEN[note.isDirect ? "direct" : "shopify"][method]);
  return { name: `${creditNoteName(note)}.pdf`, body: pdf.finish() };
});
