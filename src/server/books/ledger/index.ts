// The ledger: every movement of money as a balanced posting, and the balances and fee figures that are read from it.

export { documentPathOf } from "./document-path";
export {
  chargeDocument,
  creditNoteDocument,
  invoiceDocument,
  paymentDocument,
  payoutDocument,
  transactionDocument,
} from "./documents";
export { describeDifference } from "./find-differences";
export { dismissLedgerIssue, isParked, listLedgerIssues, refuseIfParked } from "./issues";
export { post } from "./post";
export { postHistory } from "./post-history";
export { feeBookIn, IS_STANDING, loadBalances, loadFeeBooks, loadFeesWithRequests } from "./read-ledger";
export { repostMerchant } from "./repost";
export { verifyLedger, verifyLedgerJob } from "./verify-ledger";
