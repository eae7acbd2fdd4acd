// Invoices: previewing, drafting, reviewing, approving and collecting them.

export { advanceInvoice, auditInvoice } from "./advance-invoice";
export { approveInvoices } from "./approve-invoice";
export { balanceOf, payFromBalance } from "./balance";
export { invoicedAgreements } from "./billed-account";
export { isOfBaseFee, unusedDaysOf } from "./calculate-periods";
export { closeJob } from "./close-periods";
export { collectInvoices, collectJob } from "./collect-invoices";
export { invoicePreviewCsv, invoicePreviewPdf, invoicesCsv, oneInvoiceCsv, oneInvoicePdf } from "./files";
export { followCharges, followCollection } from "./follow-collection";
export { invoiceSweepJob } from "./jobs";
export type { InvoiceRow } from "./list-invoices";
export { loadBooks, loadIssuedDocuments } from "./load-books";
export { loadInvoiceInput } from "./load-invoice-input";
export { describeSettlement, dueOnSettlement, owedInArrears } from "./owed-in-arrears";
export { previewInvoice } from "./preview-invoice";
export { invoicePdf } from "./print-invoice";
export { type PeriodFigures, recentPeriods } from "./recent-periods";
export { holdInvoice } from "./review-invoice";
export { invoicesRouter } from "./router";
export { sealBooks } from "./seal-books";
export { settleArrears } from "./settle-arrears";
export type { InvoiceView } from "./view-invoice";
export type { PreviewView } from "./view-preview";
