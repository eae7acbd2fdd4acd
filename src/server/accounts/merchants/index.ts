// Merchants and their agreements, and `Billing`: a merchant loaded with their install and subscriptions.

export {
  addAgreement,
  amendAgreement,
  backdateAgreements,
  describeAgreement,
  dropAgreements,
  endAgreement,
} from "./agreements";
export {
  claimDueCloses,
  draftsOutdated,
  invoiceOnlyFrom,
  markClosed,
  markCloseFailed,
  recheckCapSoon,
  redraftSoon,
} from "./close-schedule";
export { merchantsCsv } from "./files";
export { findMerchants, type MerchantRow, merchantFilterSql, merchantQuery } from "./list-merchants";
export {
  asSubscription,
  type Billing,
  continuingSubscription,
  loadBilling,
  lockBilling,
  openOffer,
  paidPeriodOf,
  type StoredSubscription,
  subscriptionInForce,
  trialEndOfSubscription,
} from "./load-billing";
export {
  accountOf,
  loadMerchant,
  loadMerchantsByDomain,
  lockMerchant,
  type MerchantWithTerms,
  merchantIdInput,
  type StoredAgreement,
  takeMerchantLock,
  WITH_MERCHANT,
} from "./load-merchant";
export { termsOutput } from "./outputs";
export { withAgreement, withMerchant, withoutAgreements, withSubscription } from "./patch-loaded-billing";
export { merchantsRouter } from "./router";
export { changeMerchantDetails, requireUniqueMerchantField } from "./save-merchant";
export { setMerchantBlock } from "./set-block";
export { skipTrial, startTrial } from "./start-trial";
export {
  createMerchant,
  eraseContactDetails,
  restartCalendar,
  saveBillingMode,
  saveNotifiedStateHash,
  saveReferralRule,
  setBillingDates,
  setOrderTally,
  setRestoreHold,
  setTrialEnd,
  setTrialLimits,
  tallyNewOrder,
} from "./update-merchant";
export { getMerchant, type MerchantView } from "./view-merchant";
