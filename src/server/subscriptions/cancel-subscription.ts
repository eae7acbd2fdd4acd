import { z } from "zod";
import { found, Refusal } from "@/domain/errors";
import { keyField, optionalText } from "@/domain/fields";
import { isOpenOffer } from "@/domain/subscriptions/lifecycle";
import { cancellationSchema } from "@/domain/subscriptions/offer";
import { settleArrears } from "@/server/invoices/settle-arrears";
import { ofMerchant } from "@/server/merchants/get-merchant";
import { sendAfterLooking } from "@/server/operations/follow-up";
import { perform, refuseWhileUnsettled } from "@/server/operations/perform";
import type { Context } from "@/server/platform/context";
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

export function requireContinuing(
  billing: Billing,
  seenId?: string,
): StoredSubscription & { shopifyId: string } {
  const subscription = continuing(billing);
  if (!subscription?.shopifyId) throw new Refusal("conflict", "This merchant has no active subscription.");
  if (seenId && seenId !== subscription.id)
    throw new Refusal("conflict", `The merchant has moved to ${subscription.name} meanwhile. Look again.`);
  return { ...subscription, shopifyId: subscription.shopifyId };
}

export async function cancelSubscription(
  ctx: Context,
  { merchantId, key, subscriptionId, prorate, reason }: z.infer<typeof cancellation>,
): Promise<void> {
  const { createdAt } = await perform(
    ctx,
    { merchantId, key, request: ["cancel", subscriptionId, prorate] },
    {
      async before() {
        requireContinuing(await loadBilling(ctx.db, merchantId), subscriptionId);
        await settleArrears(ctx, merchantId);
      },
      async draft(tx, billing) {
        const { id, shopifyId, name } = requireContinuing(billing, subscriptionId);
        await refuseWhileUnsettled(tx, merchantId, cancel.name);
        // Noted first, since the webhook may bring the cancellation before the reply does.
        await tx.subscription.update({ where: { id }, data: { prorated: prorate } });
        return {
          kind: cancel,
          input: { shopifyId, prorate },
          subjectId: id,
          reason,
          summary: `Cancellation of ${name}, ${prorate ? "with" : "without"} a credit for unused days`,
        };
      },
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
    return storeWithdrawal(tx, ctx, offer, reason);
  });
  // Cancelling what the merchant has just approved would end their plan, so Shopify is asked first.
  if (operation) await sendAfterLooking(ctx, operation);
  const { status } = await ctx.db.subscription.findUniqueOrThrow({ where: { id: subscriptionId } });
  if (status === "active")
    throw new Refusal("conflict", "The merchant had approved this offer already, and it is in force.");
  return { isLinkDead: status !== "pending" };
}
