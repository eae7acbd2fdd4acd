import { z } from "zod";
import { found, Refusal } from "@/domain/errors";
import { keyField, optionalText } from "@/domain/fields";
import { isOpenOffer } from "@/domain/subscriptions/lifecycle";
import { cancellationSchema } from "@/domain/subscriptions/offer";
import { cancelPricing } from "@/server/app-pricing/operations";
import { withdrawPrivatePlan } from "@/server/app-pricing/private-plans";
import { reportUsageToShopify } from "@/server/app-pricing/report-usage";
import { settleArrears } from "@/server/invoices/settle-arrears";
import { ofMerchant } from "@/server/merchants/get-merchant";
import { sendAfterLooking } from "@/server/operations/follow-up";
import { perform, refuseWhileUnsettled } from "@/server/operations/perform";
import type { Draft } from "@/server/operations/store-operation";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import {
  type Billing,
  continuing,
  loadBilling,
  lockBilling,
  openOffer,
  type StoredSubscription,
} from "./load-billing";
import { cancel } from "./operations";

import { storeWithdrawal } from "./tidy-at-shopify";

export const cancellation = cancellationSchema.extend({
  ...ofMerchant.shape,
  key: keyField,
  /** The one that the person was looking at. The merchant may have approved another since. */
  subscriptionId: z.uuid().optional(),
});

export const withdrawal = ofMerchant.extend({ subscriptionId: z.uuid(), reason: optionalText(500) });

export function requireContinuing(billing: Billing, seenId?: string): StoredSubscription {
  const subscription = continuing(billing);
  if (!subscription) throw new Refusal("conflict", "This merchant has no active subscription.");
  if (seenId && seenId !== subscription.id)
    throw new Refusal("conflict", `The merchant has moved to ${subscription.name} meanwhile. Look again.`);
  return subscription;
}

type Cancellation = z.infer<typeof cancellation>;

function requireCancellable(
  billing: Billing,
  { subscriptionId, atCycleEnd, prorate }: Cancellation,
): StoredSubscription {
  const subscription = requireContinuing(billing, subscriptionId);
  if (atCycleEnd && !subscription.contract)
    throw new Refusal("invalid", "Only App Pricing can cancel at the end of the cycle.", "atCycleEnd");
  if (atCycleEnd && prorate)
    throw new Refusal("invalid", "A plan that runs to its end has no unused days.", "prorate");
  return subscription;
}

async function draftCancellation(tx: Tx, billing: Billing, request: Cancellation): Promise<Draft<unknown>> {
  const { merchantId, prorate, atCycleEnd = false, reason } = request;
  const { id, shopifyId, name, contract } = requireCancellable(billing, request);
  await refuseWhileUnsettled(tx, merchantId, (contract ? cancelPricing : cancel).name);
  // Noted first, since the webhook may bring the cancellation before the reply does.
  await tx.subscription.update({ where: { id }, data: { prorated: prorate } });
  const summary = `Cancellation of ${name}, ${atCycleEnd ? "at the end of its cycle" : `${prorate ? "with" : "without"} a credit for unused days`}`;
  const call = contract
    ? { kind: cancelPricing, input: { shopId: billing.merchant.shopId, prorate, atCycleEnd } }
    : { kind: cancel, input: { shopifyId, prorate } };
  return { ...call, subjectId: id, reason, summary };
}

export async function cancelSubscription(ctx: Context, request: Cancellation): Promise<void> {
  const { merchantId, key, subscriptionId, prorate, atCycleEnd } = request;
  const { createdAt } = await perform(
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

/** Works while Shopify is down too. Returns whether the link has stopped working. */
export async function withdrawOffer(
  ctx: Context,
  { merchantId, subscriptionId, reason }: z.infer<typeof withdrawal>,
): Promise<{ isLinkDead: boolean }> {
  const operation = await ctx.db.$transaction(async (tx) => {
    const offer = found(
      (await lockBilling(tx, merchantId)).subscriptions.find(({ id }) => id === subscriptionId),
      "offer",
    );
    if (offer.withdrawnAt) return null;
    if (!isOpenOffer(offer, ctx.clock.now())) throw new Refusal("conflict", "This offer is no longer open.");
    return (offer.pricingHandle ? withdrawPrivatePlan : storeWithdrawal)(tx, ctx, offer, reason);
  });
  // Cancelling what the merchant has just approved would end their plan, so Shopify is asked first.
  if (operation) await sendAfterLooking(ctx, operation);
  const { status } = await ctx.db.subscription.findUniqueOrThrow({ where: { id: subscriptionId } });
  if (status === "active")
    throw new Refusal("conflict", "The merchant had approved this offer already, and it is in force.");
  return { isLinkDead: status !== "pending" };
}
