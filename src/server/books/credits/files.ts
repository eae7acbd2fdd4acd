import { creditNoteName } from "@/domain/credits/lifecycle";
import { ALL_CREDIT_CATEGORIES } from "@/domain/credits/request";
import { amountOf } from "@/domain/money";
import { creditNoteIdInput } from "@/server/books/documents";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { type CreditNoteRow, creditQuery, findCreditNotes } from "./list-credits";
import { printCreditNote } from "./print-credit-note";

const COLUMNS: CsvColumns<CreditNoteRow> = {
  "Credit note": creditNoteName,
  Merchant: ({ merchant }) => merchant.name,
  Domain: ({ merchant }) => merchant.domain,
  Method: ({ method }) => method,
  Status: ({ status }) => status,
  Amount: amountOf,
  Currency: ({ currency }) => currency,
  For: ({ subject }) => subject,
  Reason: ({ category }) => ALL_CREDIT_CATEGORIES[category],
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
    allRowsInBatches((window) => findCreditNotes(ctx, query, window)),
  ),
}));

export const creditNotePdf = download("billing:read", creditNoteIdInput, (ctx, { id }) =>
  printCreditNote(ctx, id),
);
