// Tallyhouse's copy of each subscription at Shopify, and the agreements that follow from it.

export { adoptedSubscriptionData, withShopifyTerms } from "./adopt-subscription";
export {
  cancelExtraSubscriptions,
  dismissObsoleteWithdrawals,
  storeWithdrawal,
  withdrawOlderOffers,
} from "./cancel-unwanted";
export { dismissAlert, subscriptionIdInput } from "./dismiss-alert";
export { mirrorSubscription, mirrorSubscriptions, type ReportedSubscription } from "./mirror-subscriptions";
export {
  cancelOperation,
  extendTrialOperation,
  offerOperation,
  raiseCapOperation,
  SUBSCRIPTION_OPERATIONS,
} from "./operations";
export { publishPlanIfChanged } from "./publish-plan";
export { type ResolvedOffer, resolveOffer } from "./resolve-offer";
export { returnUrlFor } from "./return-url";
export { addSubscription, markCancelled, markMissing, markWithdrawn, setProrated } from "./save-subscription";
export { updateAgreementsFromSubscriptions } from "./update-agreements";
