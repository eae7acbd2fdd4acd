import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { difference } from "@/domain/facts";
import { keyField, optionalText } from "@/domain/fields";
import { agreementAt } from "@/domain/plans/agreement";
import { describeOffer, type Offer, offerSchema } from "@/domain/subscriptions/offer";
import { reserveLines } from "@/server/add-ons/resolve-extras";
import { picksAtShopify } from "@/server/app-pricing/billing-mode";
import { recordPrivatePlan } from "@/server/app-pricing/private-plans";
import { settleArrears } from "@/server/invoices/settle-arrears";
import { redraftSoon } from "@/server/invoices/stored-invoice";
import { loadMerchant, ofMerchant } from "@/server/merchants/get-merchant";
import { perform } from "@/server/operations/perform";
import type { Ask } from "@/server/operations/store-operation";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { describeAgreement } from "./follow-subscriptions";
import { type Billing, loadBilling } from "./load-billing";
import { create } from "./operations";
import { resolveOffer } from "./resolve-offer";
import { returnUrlFor } from "./return-url";

export const offerRequest = ofMerchant.extend({
  key: keyField,
  offer: offerSchema,
  reason: optionalText(500),
});

interface OfferSteps {
  /** Built from the merchant as Shopify has just described them. */
  offerFor(billing: Billing): Offer;
  existing?(tx: Tx, billing: Billing): Promise<Operation | null>;
  reason?: string;
}

/** Puts a subscription to the merchant. Nothing changes for them until they approve it. */
export function sendOffer(
  ctx: Context,
  ask: Ask,
  { offerFor, existing, reason }: OfferSteps,
): Promise<Operation> {
  const { merchantId } = ask;
  return perform(ctx, ask, {
    existing,
    async before() {
      // An offer that would be refused must not cause a charge.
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
      const { id } = await tx.subscription.create({
        data: {
          ...offer,
          discount: discount ?? undefined,
          merchantId,
          status: "creating",
          isOurs: true,
          createdAt: now,
        },
      });
      await reserveLines(tx, ctx, merchantId, id, offer.addOns);
      const current = agreementAt(billing.merchant.agreements, now);
      const after = describeOffer(offer);
      return {
        kind: create,
        input: { name, terms, discount, test, replacement, returnUrl: returnUrlFor(ctx, id) },
        subjectId: id,
        summary: `Offer of ${name}`,
        reason,
        change: (current && difference(describeAgreement(current), after)) ?? { after },
      };
    },
  });
}

/** Under App Pricing there is no link: the terms are recorded, and a person makes the plan. */
export async function offerPlan(
  ctx: Context,
  request: z.infer<typeof offerRequest>,
): Promise<{ confirmationUrl: string | null }> {
  const { merchantId, key, offer, reason } = request;
  if (await picksAtShopify(ctx.db, await loadMerchant(ctx.db, merchantId)))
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
