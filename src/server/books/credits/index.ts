// Credits and refunds: how much may go back, who must approve it, and the credit note.

export {
  advanceCreditNote,
  auditCreditNote,
  scheduleNextLook,
  takeCreditNoteNumber,
} from "./advance-credit-note";
export {
  type CreditHistory,
  couldAdjustCharge,
  expectedProration,
  leftBeforePending,
  loadCreditHistory,
  pendingRefundsOn,
} from "./ceilings";
export { checkCredits } from "./check-credits";
export { creditReferenceOf, hasCreditReference, hasReferenceOf } from "./credit-reference";
export { approveCredit, rejectCredit } from "./decide-credit";
export { creditNotePdf, creditsCsv } from "./files";
export type { CreditNoteRow, CreditTotal } from "./list-credits";
export { viewCreditableAmounts } from "./load-credit-context";
export { recordUnrequestedRefund, replaceCreditNote } from "./record-refund";
export { creditRequest, requestCredit } from "./request-credit";
export { creditsRouter } from "./router";
export { type CreditNoteView, viewCredit } from "./view-credit";
