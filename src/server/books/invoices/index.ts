// Invoices: previewing, drafting, reviewing, approving and collecting them.

export { advanceInvoice, auditInvoice } from "./advance-invoice";
export { approveInvoices } from "./approve-invoice";
export { balanceOf, payFromBalance } from "./balance";
export { billedAccountOf, invoicedAgreements } from "./billed-account";
export type { Books } from "./books";
export { isBaseFeeOrProrationLine, unusedDayLimitsOf } from "./calculate-periods";
export { closePeriodsJob } from "./close-periods-job";
export { collectInvoices, collectInvoicesJob } from "./collect-invoices";
export { excludeOrder, orderExclusionInput } from "./edit-draft";
export {
  invoiceCsvDownload,
  invoicePdfDownload,
  invoicePreviewCsv,
  invoicePreviewPdf,
  invoicesCsv,
} from "./files";
export { invoiceSweepJob } from "./jobs";
export type { InvoiceRow } from "./list-invoices";
export { loadBooks, loadIssuedDocuments } from "./load-books";
export { loadInvoiceInput } from "./load-invoice-input";
export { loadOverbilled, type Overbilled, reductionBetween } from "./overbilled";
export { describeSettlement, dueOnSettlement, planSettlement } from "./plan-settlement";
export { previewInvoice } from "./preview-invoice";
export { printInvoicePdf } from "./print-invoice";
export { type PeriodFigures, recentPeriods } from "./recent-periods";
export { holdInvoice } from "./review-invoice";
export { invoicesRouter } from "./router";
export { sealBooks } from "./seal-books";
export { settleArrears } from "./settle-arrears";
export { updateCollection, updateInvoicesFromCharges } from "./update-collection";
export type { InvoiceView } from "./view-invoice";
export type { PreviewView } from "./view-preview";
