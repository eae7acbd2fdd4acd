import type { LabelledValues } from "@/domain/labelled-values";
import { describeBaseFee } from "@/domain/plans/describe-terms";
import { describeDiscount } from "@/domain/plans/discount";
import type { Terms } from "@/domain/plans/terms";
import type { Offer } from "@/domain/subscriptions/offer";
import { formatCount, plural } from "@/domain/text";
import { FEE_METER } from "./contract";

const MAX_METERS = 5;
const MAX_TIERS = 6;

/**
 * Derives the handle to give a private plan at Shopify. Tallyhouse later recognises the plan by this handle.
 */
export function privatePlanHandle(name: string): string {
  return (
    name
      .toLowerCase()
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .replace(/[^a-z0-9]+/g, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 30) || "private"
  );
}

function describeTiers({ included, overage: { tiers } }: Terms["allowances"][number]): string {
  const priced = tiers.map(
    ({ upTo, unitPrice }) =>
      `${upTo ? `up to ${formatCount(included + upTo)}` : "above that"}: ${unitPrice} each`,
  );
  return [...(included ? [`up to ${formatCount(included)}: 0 each`] : []), ...priced].join("; ");
}

/** Returns the reason that these terms cannot be an App Pricing plan, or null if they can. */
export function privatePlanProblem({ allowances, successFee }: Terms): string | null {
  if (allowances.length + Number(successFee !== null) > MAX_METERS)
    return `An App Pricing plan has at most ${MAX_METERS} meters, the success fee's included.`;
  if (allowances.some(({ included, overage }) => overage.tiers.length + Number(included > 0) > MAX_TIERS))
    return `An App Pricing meter has at most ${MAX_TIERS} tiers, the free one included.`;
  return allowances.some(
    ({ included, overage }) => overage.mode === "volume" && overage.tiers.length > 1 && included > 0,
  )
    ? "Shopify's volume tiers would charge for the included units too. Use graduated tiers."
    : null;
}

/** Lists the values that staff must enter in the Partner Dashboard, since no API creates a private plan. */
export function privatePlanEntries(
  domain: string,
  { name, terms, discount }: Pick<Offer, "name" | "terms" | "discount">,
): LabelledValues {
  const meters = terms.allowances.map((each) => [
    `Meter ${each.meter}`,
    `${each.overage.mode === "volume" && !each.included ? "Volume" : "Graduated"}, ${describeTiers(each)}`,
  ]);
  return {
    Name: name,
    Handle: privatePlanHandle(name),
    Store: domain,
    Price: describeBaseFee(terms),
    ...(terms.trialDays > 0 && { Trial: plural(terms.trialDays, "day") }),
    ...(discount && { Discount: describeDiscount(discount, terms.currency) }),
    ...Object.fromEntries(meters),
    ...(terms.successFee && { [`Meter ${FEE_METER}`]: `1 ${terms.currency} each, in one tier` }),
  };
}
