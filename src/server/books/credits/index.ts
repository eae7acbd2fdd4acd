// Credits and refunds: how much may go back, who must approve it, and the credit note.

export { advanceNote, numbering, recordOnNote, scheduleNextLook } from "./advance-credit-note";
export {
  awaitedOn,
  couldComeFrom,
  type Dealings,
  leftForCertain,
  loadDealings,
  prorationToCome,
} from "./ceilings";
export { checkCredits } from "./check-credits";
export { hasReference, isOfNote, referenceOf } from "./credit-reference";
export { approveCredit, rejectCredit } from "./decide-credit";
export { creditNotePdf, creditsCsv } from "./files";
export type { CreditTotal, NoteRow } from "./list-credits";
export { viewClaim } from "./load-claim";
export { recordUnrequested, replaceNote } from "./record-refund";
export { creditRequest, requestCredit } from "./request-credit";
export { creditsRouter } from "./router";
export { type NoteView, viewCredit } from "./view-credit";
