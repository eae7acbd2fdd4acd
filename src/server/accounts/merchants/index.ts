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
export { findMerchants, type MerchantRow, matchingMerchants, merchantQuery } from "./list-merchants";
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
  loadMerchantsAt,
  lockMerchant,
  type MerchantWithTerms,
  merchantIdInput,
  type StoredAgreement,
  takeMerchantLock,
  WITH_MERCHANT,
} from "./load-merchant";
export { termsOutput } from "./outputs";
export { merchantsRouter } from "./router";
export { changeDetails, requireUnique } from "./save-merchant";
export { setBlock } from "./set-block";
export { skipTrial, startTrial } from "./start-trial";
export { withAgreement, withMerchant, withoutAgreements, withSubscription } from "./update-billing";
export {
  createMerchant,
  eraseContactDetails,
  markAnnounced,
  restartCalendar,
  saveBillingMode,
  saveReferralRule,
  setBillingDates,
  setOrderTally,
  setRestoreHold,
  setTrialEnd,
  setTrialLimits,
  tallyNewOrder,
} from "./update-merchant";
export { getMerchant, type MerchantView } from "./view-merchant";
