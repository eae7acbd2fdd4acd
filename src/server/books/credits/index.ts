// Credits and refunds: how much may go back, who must approve it, and the credit note.

export {
  advanceCreditNote,
  auditCreditNote,
  scheduleCreditCheck,
  takeCreditNoteNumber,
} from "./advance-credit-note";
export {
  amountLeftIgnoringPending,
  type CreditHistory,
  couldAdjustCharge,
  expectedProration,
  loadCreditHistory,
  pendingRefundsOn,
} from "./ceilings";
export { approvalLimitOf, usdRatesOf } from "./credit-limits";
export { creditReferenceOf, hasCreditReference, hasReferenceToCreditNote } from "./credit-reference";
export { approveCredit, rejectCredit } from "./decide-credit";
export { creditNotePdf, creditsCsv } from "./files";
export type { CreditNoteRow, CreditTotal } from "./list-credits";
export { viewCreditableAmounts } from "./load-credit-context";
export { recheckCreditsAtShopify } from "./recheck-credits";
export { recordUnrequestedRefund, replaceCreditNote } from "./record-refund";
export { creditRequest, requestCredit } from "./request-credit";
export { creditsRouter } from "./router";
export { type CreditNoteView, viewCredit } from "./view-credit";
