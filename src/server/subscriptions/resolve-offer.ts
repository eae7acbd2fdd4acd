import { isDeepStrictEqual } from "node:util";
import { Refusal } from "@/domain/errors";
import { termsSchema } from "@/domain/plans/terms";
import type { Offer } from "@/domain/subscriptions/offer";
import { redeemableCode } from "@/server/discounts/redeem-code";
import type { Tx } from "@/server/platform/db";

export interface ResolvedOffer extends Omit<Offer, "planId" | "discountCode" | "isPrivatePlan"> {
  planId: string | null;
  isCustom: boolean;
  discountCodeId: string | null;
}

/** Ties an offer to its plan and its discount code. In a transaction, the code's use is held until that ends. */
export async function resolveOffer(
  db: Tx,
  merchantId: string,
  { planId, discountCode, isPrivatePlan: _kind, ...offer }: Offer,
): Promise<ResolvedOffer> {
  const plan = planId ? await db.plan.findUnique({ where: { id: planId, archived: false } }) : null;
  if (planId && !plan) throw new Refusal("invalid", "This plan is no longer offered.", "planId");
  // The trial belongs to the shop, so it does not make a plan custom.
  const isListed =
    plan !== null &&
    isDeepStrictEqual({ ...termsSchema.parse(plan.terms), trialDays: 0 }, { ...offer.terms, trialDays: 0 });
  const isCustom = !isListed || offer.name !== plan.name;
  const name = isCustom && offer.name === plan?.name ? `${offer.name} (custom)` : offer.name;

  const code = discountCode
    ? await redeemableCode(db, discountCode, { merchantId, planId, terms: offer.terms })
    : null;
  return {
    ...offer,
    name,
    isCustom,
    planId: plan?.id ?? null,
    discount: code?.discount ?? offer.discount,
    discountCodeId: code?.id ?? null,
  };
}
