import { merchantIdInput } from "@/server/accounts/merchants";
import { dismissAlert, subscriptionIdInput } from "@/server/channels/subscriptions";
import { syncIfStale, syncOrRefuse } from "@/server/channels/sync";
import { outputOf } from "@/server/platform/outputs";
import { router, staff } from "@/server/platform/trpc";
import { cancelSubscription, cancelSubscriptionInput } from "./cancel-subscription";
import { extendTrial, extendTrialInput } from "./extend-trial";
import { offerPlan, offerRequest } from "./offer-plan";
import { approvalLinkOutput, moneyAtStakeOutput, subscriptionsOutput, withdrawalOutput } from "./outputs";
import { previewSettlement } from "./preview-settlement";
import { raiseCap, raiseCapInput } from "./raise-cap";
import { reviewOffer, reviewOfferInput } from "./review-offer";
import { viewSubscriptions } from "./view-subscriptions";
import { withdrawOffer, withdrawOfferInput } from "./withdraw-offer";

const reader = staff("billing:read").input(merchantIdInput);
const writer = staff("subscriptions:write");

export const subscriptionsRouter = router({
  view: reader
    .output(outputOf(viewSubscriptions, subscriptionsOutput))
    .query(({ ctx, input }) => viewSubscriptions(ctx, input.merchantId)),
  moneyAtStake: reader
    .output(outputOf(previewSettlement, moneyAtStakeOutput))
    .query(({ ctx, input }) => previewSettlement(ctx, input.merchantId)),
  sync: reader.mutation(({ ctx, input }) => syncOrRefuse(ctx, input.merchantId)),
  syncIfStale: reader.mutation(({ ctx, input }) => syncIfStale(ctx, input.merchantId)),
  // This is a mutation only because an offer is too long for a URL.
  reviewOffer: writer.input(reviewOfferInput).mutation(({ ctx, input }) => reviewOffer(ctx, input)),
  offer: writer
    .input(offerRequest)
    .output(outputOf(offerPlan, approvalLinkOutput))
    .mutation(({ ctx, input }) => offerPlan(ctx, input)),
  withdraw: writer
    .input(withdrawOfferInput)
    .output(outputOf(withdrawOffer, withdrawalOutput))
    .mutation(({ ctx, input }) => withdrawOffer(ctx, input)),
  cancel: writer.input(cancelSubscriptionInput).mutation(({ ctx, input }) => cancelSubscription(ctx, input)),
  extendTrial: writer.input(extendTrialInput).mutation(({ ctx, input }) => extendTrial(ctx, input)),
  raiseCap: writer
    .input(raiseCapInput)
    .output(outputOf(raiseCap, approvalLinkOutput))
    .mutation(({ ctx, input }) => raiseCap(ctx, input)),
  dismissAlert: writer.input(subscriptionIdInput).mutation(({ ctx, input }) => dismissAlert(ctx, input)),
});
