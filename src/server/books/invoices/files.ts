import { invoiceName } from "@/domain/invoices/lifecycle";
import { money } from "@/domain/money";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { invoiceIdInput } from "./change-invoice";
import { findInvoices, type InvoiceRow, invoiceQuery } from "./list-invoices";
import { previewInvoice, previewRequest } from "./preview-invoice";
import { printInvoiceCsv, printInvoicePdf } from "./print-invoice";
import { previewCsv, previewPdf } from "./print-preview";

export const invoicePreviewCsv = download("billing:read", previewRequest, async (ctx, input) =>
  previewCsv(await previewInvoice(ctx, input)),
);

export const invoicePreviewPdf = download("billing:read", previewRequest, async (ctx, input) =>
  previewPdf(await previewInvoice(ctx, input)),
);

export const invoicePdfDownload = download("billing:read", invoiceIdInput, (ctx, { id }) =>
  printInvoicePdf(ctx, id),
);
export const invoiceCsvDownload = download("billing:read", invoiceIdInput, (ctx, { id }) =>
  printInvoiceCsv(ctx, id),
);

const COLUMNS: CsvColumns<InvoiceRow> = {
  Invoice: invoiceName,
  Merchant: ({ merchant }) => merchant.name,
  Domain: ({ merchant }) => merchant.domain,
  From: ({ periodStart }) => periodStart,
  To: ({ periodEnd }) => periodEnd,
  Status: ({ status }) => status,
  Currency: ({ currency }) => currency,
  "Base fee": ({ inAdvance, currency }) => money(inAdvance, currency),
  "To collect": ({ amount, currency }) => (amount === null ? null : money(amount, currency)),
  Collected: ({ collected, currency }) => money(collected, currency),
  Carried: ({ carried, currency }) => money(carried, currency),
  Flags: ({ flags }) => flags.map(({ reason }) => reason).join(" "),
  "Approved by": ({ approvedBy }) => approvedBy,
  "Approved at": ({ approvedAt }) => approvedAt,
  "Overdue from": ({ dueAt }) => dueAt,
};

export const invoicesCsv = download("billing:read", invoiceQuery, (ctx, query) => ({
  name: "invoices.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findInvoices(ctx, query, window)),
  ),
}));
