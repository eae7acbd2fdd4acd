import { FEE_METER } from "@/domain/app-pricing/contract";
import { privatePlanHandle } from "@/domain/app-pricing/private-plan";
import type { Terms } from "@/domain/plans/terms";
import type { PricingPlan } from "@/sandbox/partner/pricing";

/** Converts terms to the App Pricing plan that a person would enter in the Partner Dashboard. */
export function asPricingPlan(
  name: string,
  { baseFee, interval, trialDays, allowances, successFee }: Terms,
): PricingPlan {
  const meters = allowances.map(({ meter, included, overage }) => ({
    handle: meter,
    byVolume: overage.mode === "volume" && included === 0,
    tiers: [
      ...(included ? [{ upTo: included, unitPrice: "0" }] : []),
      ...overage.tiers.map(({ upTo, unitPrice }) => ({ upTo: upTo && upTo + included, unitPrice })),
    ],
  }));
  const fees = successFee
    ? [{ handle: FEE_METER, byVolume: false, tiers: [{ upTo: null, unitPrice: "1" }] }]
    : [];
  return {
    handle: privatePlanHandle(name),
    name,
    price: baseFee,
    isAnnual: interval === "annual",
    trialDays,
    meters: [...meters, ...fees],
  };
}
