// Types and calculations for App Pricing, under which Shopify holds the plan and prices its meters.

import Big from "big.js";
import type { Money } from "@/domain/money";
import { toDecimal } from "@/domain/money";
import type { Discount } from "@/domain/plans/discount";
import type { Overage, Terms } from "@/domain/plans/terms";
import { DAY_MS, MINUTE_MS } from "@/domain/time";

export const BILLING_MODES = { billing_api: "Billing API", app_pricing: "App Pricing" } as const;

/** The handle of the App Pricing meter through which Tallyhouse collects its invoices. */
export const FEE_METER = "success_fee";

/** How long after an uninstall Shopify still accepts usage reports. */
export const REPORTING_GRACE_AFTER_UNINSTALL_MS = DAY_MS;
/** How long before a cycle ends the last usage report is sent, so that the usage is billed in that cycle. */
export const FINAL_REPORT_LEAD_MS = 10 * MINUTE_MS;

export interface Meter {
  handle: string;
  mode: Overage["mode"];
  tiers: { upTo: number | null; unitPrice: string; flatPrice: string }[];
  /** `quantity` and `cost` are the totals so far in the running cycle. */
  quantity: string;
  cost: string;
}

export interface PricedPlan {
  handle: string;
  name: string;
  currency: string;
  baseFee: string;
  interval: Terms["interval"];
}

/**
 * A shop's App Pricing subscription, as Shopify last reported it. It is stored as JSON, so amounts and times
 * are strings.
 */
export interface AppPricingContract extends PricedPlan {
  meters: Meter[];
  discount: Discount | null;
  discountCyclesLeft: number | null;
  isOnTrial: boolean;
  /** The end of the running cycle, or of the trial if the shop is on trial. */
  endsAt: string;
  endsWithCycle: boolean;
  pending: PricedPlan | null;
  /** The id of the Billing API subscription that this subscription was migrated from. */
  legacyId: string | null;
}

/**
 * Converts an App Pricing meter to an allowance: a free first tier becomes the included units. The result is
 * only for the gate and for display, since Shopify prices these units itself.
 */
export function allowanceOfMeter(
  { handle, mode, tiers }: Meter,
  trialLimit?: number,
): Terms["allowances"][number] {
  const [first] = tiers;
  const included = mode === "graduated" && first?.unitPrice === "0" ? (first.upTo ?? 0) : 0;
  const priced = tiers
    .slice(included ? 1 : 0)
    .map(({ upTo, unitPrice }) => ({ upTo: upTo && upTo - included, unitPrice }));
  return { meter: handle, included, trialLimit: trialLimit ?? included, overage: { mode, tiers: priced } };
}

/**
 * Returns the quantity to report on the fee meter so that Shopify charges exactly `amount`. Null if the plan
 * has no fee meter with a single per-unit price in that currency, or no quantity gives the exact amount.
 */
export function feeMeterQuantityFor({ meters, currency }: AppPricingContract, amount: Money): string | null {
  const [tier, another] = meters.find(({ handle }) => handle === FEE_METER)?.tiers ?? [];
  if (!tier || another || tier.flatPrice !== "0" || tier.unitPrice === "0" || currency !== amount.currency)
    return null;
  const quantity = new Big(toDecimal(amount)).div(tier.unitPrice).round(6);
  return quantity.times(tier.unitPrice).eq(toDecimal(amount)) ? quantity.toFixed() : null;
}

export const totalQuantity = (reports: readonly { quantity: string }[]): Big =>
  reports.reduce((total, { quantity }) => total.plus(quantity), new Big(0));

/**
 * Matches an increase in Shopify's meter to unconfirmed usage reports. `counted` holds the reports that
 * Shopify must have counted, and `excess` is the part of the increase that no report explains.
 */
export function matchReportsToMeterIncrease<Report extends { quantity: string }>(
  rise: Big,
  unconfirmed: readonly Report[],
): { counted: Report[]; excess: Big } {
  const excess = rise.minus(totalQuantity(unconfirmed.filter(({ quantity }) => !quantity.startsWith("-"))));
  for (let length = unconfirmed.length; length > 0; length--) {
    for (let from = 0; from + length <= unconfirmed.length; from++) {
      const counted = unconfirmed.slice(from, from + length);
      if (totalQuantity(counted).eq(rise)) return { counted, excess: new Big(0) };
    }
  }
  return excess.gt(0)
    ? { counted: unconfirmed.filter(({ quantity }) => !quantity.startsWith("-")), excess }
    : { counted: [], excess: new Big(0) };
}

/** Returns what Shopify charges for `quantity` units of a meter in one cycle, before rounding. */
export function costOfUnits({ mode, tiers }: Meter, quantity: Big): Big {
  const reached = tiers.filter((_, index) => quantity.gt(tiers[index - 1]?.upTo ?? 0));
  return (mode === "volume" ? reached.slice(-1) : reached).reduce(
    (cost, { upTo, unitPrice, flatPrice }, index) => {
      const units = (upTo !== null && quantity.gt(upTo) ? new Big(upTo) : quantity).minus(
        reached[index - 1]?.upTo ?? 0,
      );
      return cost.plus(units.times(unitPrice)).plus(flatPrice);
    },
    new Big(0),
  );
}
