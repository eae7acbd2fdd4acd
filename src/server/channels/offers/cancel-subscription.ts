import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { cancellationSchema } from "@/domain/subscriptions/offer";
import {
  type Billing,
  continuingSubscription,
  loadBilling,
  merchantIdInput,
  openOffer,
  type StoredSubscription,
} from "@/server/accounts/merchants";
import { settleArrears } from "@/server/books/invoices";
import { reportUsageToShopify } from "@/server/channels/app-pricing";
import { cancelContractOperation } from "@/server/channels/pricing-contracts";
import { cancelOperation, setProrated } from "@/server/channels/subscriptions";
import { syncAndPerform } from "@/server/channels/sync";
import { type OperationDraft, refuseWhileUnsettled } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { withdrawOffer } from "./withdraw-offer";

export const cancelSubscriptionInput = cancellationSchema.extend({
  ...merchantIdInput.shape,
  key: idempotencyKeyField,
  /** The subscription that the person was looking at. The merchant may have approved another since. */
  subscriptionId: z.uuid().optional(),
});

/** Returns the merchant's continuing subscription. Refuses if there is none, or if it is not `seenId`. */
export function requireContinuingSubscription(billing: Billing, seenId?: string): StoredSubscription {
  const subscription = continuingSubscription(billing);
  if (!subscription) throw new Refusal("conflict", "This merchant has no active subscription.");
  if (seenId && seenId !== subscription.id)
    throw new Refusal(
      "conflict",
      `The merchant has moved to ${subscription.name} meanwhile. Reload the page.`,
    );
  return subscription;
}

type Cancellation = z.infer<typeof cancelSubscriptionInput>;

function requireCancellable(
  billing: Billing,
  { subscriptionId, atCycleEnd, prorate }: Cancellation,
): StoredSubscription {
  const subscription = requireContinuingSubscription(billing, subscriptionId);
  if (atCycleEnd && !subscription.contract)
    throw new Refusal("invalid", "Only App Pricing can cancel at the end of the cycle.", "atCycleEnd");
  if (atCycleEnd && prorate)
    throw new Refusal("invalid", "A plan that runs to its end has no unused days.", "prorate");
  return subscription;
}

async function draftCancellation(
  tx: Tx,
  billing: Billing,
  request: Cancellation,
): Promise<OperationDraft<unknown>> {
  const { merchantId, prorate, atCycleEnd = false, reason } = request;
  const { id, shopifyId, name, contract } = requireCancellable(billing, request);
  await refuseWhileUnsettled(tx, merchantId, (contract ? cancelContractOperation : cancelOperation).name);
  // This is stored before the operation is sent, since the cancellation's webhook may arrive before the
  // reply.
  await setProrated(tx, id, prorate);
  const summary = `Cancellation of ${name}, ${atCycleEnd ? "at the end of its cycle" : `${prorate ? "with" : "without"} a credit for unused days`}`;
  const call = contract
    ? { kind: cancelContractOperation, input: { shopId: billing.merchant.shopId, prorate, atCycleEnd } }
    : { kind: cancelOperation, input: { shopifyId, prorate } };
  return { ...call, subjectId: id, reason, summary };
}

/**
 * Settles the merchant's arrears, cancels their subscription at Shopify, and withdraws any older open offer.
 */
export async function cancelSubscription(ctx: Context, request: Cancellation): Promise<void> {
  const { merchantId, key, subscriptionId, prorate, atCycleEnd } = request;
  const { createdAt } = await syncAndPerform(
    ctx,
    { merchantId, key, request: ["cancel", subscriptionId, prorate, ...(atCycleEnd ? ["at its end"] : [])] },
    {
      async before() {
        if (requireCancellable(await loadBilling(ctx.db, merchantId), request).contract)
          await reportUsageToShopify(ctx, merchantId);
        await settleArrears(ctx, merchantId);
      },
      draft: (tx, billing) => draftCancellation(tx, billing, request),
    },
  );
  const offer = openOffer(await loadBilling(ctx.db, merchantId), ctx.clock.now());
  if (offer && offer.createdAt <= createdAt)
    await withdrawOffer(ctx, {
      merchantId,
      subscriptionId: offer.id,
      reason: "The subscription was cancelled.",
    });
}
