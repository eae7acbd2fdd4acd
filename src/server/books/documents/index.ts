// Reads stored invoices and credit notes, and holds what the two share: the company's details and the PDF's
// layout.

export { parseCreditNoteNumber, parseInvoiceNumber } from "./document-numbers";
export { loadInvoiceSettings, saveInvoiceSettings } from "./invoice-settings";
export { type PrintedLine, printLines, startDocument } from "./print-document";
export {
  asCreditNote,
  creditNoteIdInput,
  describeCreditNote,
  isOnBalance,
  loadCreditNote,
  loadEffectiveCreditNotes,
  type StoredCreditNote,
} from "./stored-credit-note";
export {
  asStoredInvoice,
  describeInvoice,
  loadInvoice,
  loadInvoices,
  type StoredInvoice,
} from "./stored-invoice";
