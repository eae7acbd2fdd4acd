import { ofMerchant } from "@/server/merchants/get-merchant";
import { router, staff } from "@/server/platform/trpc";
import { cancellation, cancelSubscription, withdrawal, withdrawOffer } from "./cancel-subscription";
import { dismissAlert, ofSubscription } from "./dismiss-alert";
import { extendTrial, trialChange } from "./extend-trial";
import { offerPlan, offerRequest } from "./offer-plan";
import { capRaise, raiseCap } from "./raise-cap";
import { syncIfStale } from "./refresh";
import { offerDraft, reviewOffer } from "./review-offer";
import { syncOrRefuse } from "./sync-merchant";
import { moneyAtStake, viewSubscriptions } from "./view-subscriptions";

const reader = staff("billing:read").input(ofMerchant);
const writer = staff("subscriptions:write");

export const subscriptionsRouter = router({
  view: reader.query(({ ctx, input }) => viewSubscriptions(ctx, input.merchantId)),
  moneyAtStake: reader.query(({ ctx, input }) => moneyAtStake(ctx, input.merchantId)),
  sync: reader.mutation(({ ctx, input }) => syncOrRefuse(ctx, input.merchantId)),
  syncIfStale: reader.mutation(({ ctx, input }) => syncIfStale(ctx, input.merchantId)),
  // A mutation only because an offer is too long for an address.
  reviewOffer: writer.input(offerDraft).mutation(({ ctx, input }) => reviewOffer(ctx, input)),
  offer: writer.input(offerRequest).mutation(({ ctx, input }) => offerPlan(ctx, input)),
  withdraw: writer.input(withdrawal).mutation(({ ctx, input }) => withdrawOffer(ctx, input)),
  cancel: writer.input(cancellation).mutation(({ ctx, input }) => cancelSubscription(ctx, input)),
  extendTrial: writer.input(trialChange).mutation(({ ctx, input }) => extendTrial(ctx, input)),
  raiseCap: writer.input(capRaise).mutation(({ ctx, input }) => raiseCap(ctx, input)),
  dismissAlert: writer.input(ofSubscription).mutation(({ ctx, input }) => dismissAlert(ctx, input)),
});
