// What staff and the app do to a subscription: offer a plan, cancel, extend a trial or raise a cap.

export { cancelSubscription } from "./cancel-subscription";
export type { ComparedPeriod } from "./compare-periods";
export { extendTrial } from "./extend-trial";
export { offerPlan } from "./offer-plan";
export { raiseCap } from "./raise-cap";
export { requestSubscription, requireCatalogPlan, subscriptionRequest } from "./request-subscription";
export type { OfferReview } from "./review-offer";
export { subscriptionsRouter } from "./router";
export type { SubscriptionsView } from "./view-subscriptions";
