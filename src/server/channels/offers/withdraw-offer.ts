import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { optionalText } from "@/domain/fields";
import { isOpenOffer } from "@/domain/subscriptions/lifecycle";
import { lockBilling, merchantIdInput } from "@/server/accounts/merchants";
import { withdrawPrivatePlan } from "@/server/channels/app-pricing";
import { storeWithdrawal } from "@/server/channels/subscriptions";
import { checkThenSend } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";

export const withdrawOfferInput = merchantIdInput.extend({
  subscriptionId: z.uuid(),
  reason: optionalText(500),
});

/**
 * Withdraws an open offer, even while Shopify is down. Returns whether the offer's link has stopped working.
 */
export async function withdrawOffer(
  ctx: Context,
  { merchantId, subscriptionId, reason }: z.infer<typeof withdrawOfferInput>,
): Promise<{ isLinkDead: boolean }> {
  const operation = await ctx.db.$transaction(async (tx) => {
    const offer = orNotFound(
      (await lockBilling(tx, merchantId)).subscriptions.find(({ id }) => id === subscriptionId),
      "offer",
    );
    if (offer.withdrawnAt) return null;
    if (!isOpenOffer(offer, ctx.clock.now())) throw new Refusal("conflict", "This offer is no longer open.");
    if (offer.pricingHandle) return withdrawPrivatePlan(tx, ctx, offer, reason);
    return (await storeWithdrawal(tx, ctx, offer, reason)).operation;
  });
  // Cancelling an offer that the merchant has just approved would end their plan, so the shop is synced
  // first.
  if (operation) await checkThenSend(ctx, operation);
  const { status } = await ctx.db.subscription.findUniqueOrThrow({ where: { id: subscriptionId } });
  if (status === "active")
    throw new Refusal("conflict", "The merchant had approved this offer already, and it is in force.");
  return { isLinkDead: status !== "pending" };
}
