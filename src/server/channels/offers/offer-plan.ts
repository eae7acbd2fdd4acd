import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField, optionalText } from "@/domain/fields";
import { changedValues } from "@/domain/labelled-values";
import { agreementAt } from "@/domain/merchants/agreement";
import { describeOffer, type Offer, offerSchema } from "@/domain/subscriptions/offer";
import { reserveAddOnStock } from "@/server/accounts/entitlements";
import {
  type Billing,
  describeAgreement,
  loadBilling,
  loadMerchant,
  merchantIdInput,
  redraftSoon,
} from "@/server/accounts/merchants";
import { settleArrears } from "@/server/books/invoices";
import { recordPrivatePlan } from "@/server/channels/app-pricing";
import { picksPlanAtShopify } from "@/server/channels/pricing-contracts";
import { addSubscription, offerOperation, resolveOffer, returnUrlFor } from "@/server/channels/subscriptions";
import { syncAndPerform } from "@/server/channels/sync";
import type { OperationRequest } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";

export const offerRequest = merchantIdInput.extend({
  key: idempotencyKeyField,
  offer: offerSchema,
  reason: optionalText(500),
});

interface OfferSteps {
  /** Builds the offer from the merchant's billing, which has just been synced. */
  offerFor(billing: Billing): Offer;
  /** Finds an earlier operation that made the same offer, to return instead of making another. */
  existing?(tx: Tx, billing: Billing): Promise<Operation | null>;
  reason?: string;
}

/**
 * Settles the merchant's arrears, and creates a pending subscription at Shopify. The merchant's plan does not
 * change until they approve it.
 */
export function sendOffer(
  ctx: Context,
  ask: OperationRequest,
  { offerFor, existing, reason }: OfferSteps,
): Promise<Operation> {
  const { merchantId } = ask;
  return syncAndPerform(ctx, ask, {
    existing,
    async before() {
      // The offer is checked first, so that an offer which would be refused does not cause a settlement
      // charge.
      await resolveOffer(
        ctx.db,
        ctx.clock.now(),
        merchantId,
        offerFor(await loadBilling(ctx.db, merchantId)),
      );
      await settleArrears(ctx, merchantId);
    },
    async draft(tx, billing) {
      const now = ctx.clock.now();
      const offer = await resolveOffer(tx, now, merchantId, offerFor(billing));
      const { name, terms, discount, test, replacement } = offer;
      // An open offer changes the flags of the merchant's drafts.
      await redraftSoon(tx, merchantId);
      const { id } = await addSubscription(tx, {
        ...offer,
        discount: discount ?? undefined,
        merchantId,
        status: "creating",
        isOurs: true,
        createdAt: now,
      });
      await reserveAddOnStock(tx, ctx, merchantId, id, offer.addOns);
      const current = agreementAt(billing.merchant.agreements, now);
      const after = describeOffer(offer);
      return {
        kind: offerOperation,
        input: { name, terms, discount, test, replacement, returnUrl: returnUrlFor(ctx, id) },
        subjectId: id,
        summary: `Offer of ${name}`,
        reason,
        change: (current && changedValues(describeAgreement(current), after)) ?? { after },
      };
    },
  });
}

/**
 * Offers a plan for staff, and returns the link at which the merchant approves it. Under App Pricing there is
 * no link: the terms are recorded, and a person makes the plan in the Partner Dashboard.
 */
export async function offerPlan(
  ctx: Context,
  request: z.infer<typeof offerRequest>,
): Promise<{ confirmationUrl: string | null }> {
  const { merchantId, key, offer, reason } = request;
  if (await picksPlanAtShopify(ctx.db, await loadMerchant(ctx.db, merchantId)))
    return recordPrivatePlan(ctx, request).then(() => ({ confirmationUrl: null }));
  if (offer.isPrivatePlan)
    throw new Refusal(
      "conflict",
      "This merchant is billed through the Billing API, which has no private plans.",
    );
  const { confirmationUrl } = await sendOffer(
    ctx,
    { merchantId, key, request: ["offer", offer] },
    { offerFor: () => offer, reason },
  );
  return { confirmationUrl };
}
