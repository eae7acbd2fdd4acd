import { isDeepStrictEqual } from "node:util";
import { type AddOnLine, withAddOnPrices } from "@/domain/add-ons/lines";
import { Refusal } from "@/domain/errors";
import { termsSchema } from "@/domain/plans/terms";
import { addOnProblem, type Offer } from "@/domain/subscriptions/offer";
import { resolveAddOnLines } from "@/server/accounts/add-ons";
import { requireRedeemableCode } from "@/server/accounts/discounts";
import type { Tx } from "@/server/platform/db";

export interface ResolvedOffer extends Omit<Offer, "planId" | "discountCode" | "isPrivatePlan" | "extras"> {
  addOns: AddOnLine[];
  planId: string | null;
  isCustom: boolean;
  discountCodeId: string | null;
}

/**
 * Checks an offer, and resolves its plan, add-ons and discount code. Inside a transaction, the add-ons' stock
 * and the code's uses stay locked until the transaction ends.
 */
export async function resolveOffer(
  db: Tx,
  now: Date,
  merchantId: string,
  { planId, discountCode, isPrivatePlan = false, extras, ...offer }: Offer,
): Promise<ResolvedOffer> {
  const plan = planId ? await db.plan.findUnique({ where: { id: planId, archived: false } }) : null;
  if (planId && !plan) throw new Refusal("invalid", "This plan is no longer offered.", "planId");
  // The trial belongs to the shop, so it does not make a plan custom.
  const isListed =
    plan !== null &&
    isDeepStrictEqual({ ...termsSchema.parse(plan.terms), trialDays: 0 }, { ...offer.terms, trialDays: 0 });
  const isCustom = !isListed || offer.name !== plan.name;
  const name = isCustom && offer.name === plan?.name ? `${offer.name} (custom)` : offer.name;

  const addOns = await resolveAddOnLines(db, now, merchantId, offer.terms, extras);
  const terms = withAddOnPrices({ terms: offer.terms, addOns });
  const problem = addOnProblem(terms, addOns, isPrivatePlan);
  if (problem) throw new Refusal("invalid", problem, "extras");
  const code = discountCode
    ? await requireRedeemableCode(db, discountCode, { merchantId, planId, terms: offer.terms })
    : null;
  return {
    ...offer,
    name,
    terms,
    addOns,
    isCustom,
    planId: plan?.id ?? null,
    discount: code?.discount ?? offer.discount,
    discountCodeId: code?.id ?? null,
  };
}
