// Shopify App Pricing, in which Shopify holds the plan and prices its meters.

import Big from "big.js";
import type { Money } from "@/domain/money";
import { toDecimal } from "@/domain/money";
import type { Discount } from "@/domain/plans/discount";
import type { Overage, Terms } from "@/domain/plans/terms";
import { DAY_MS, MINUTE_MS } from "@/domain/time";

export const BILLING_MODES = { billing_api: "Billing API", app_pricing: "App Pricing" } as const;

/** The meter through which invoices are collected. */
export const FEE_METER = "success_fee";

export const AFTER_UNINSTALL_MS = DAY_MS;
/** So that a cycle's usage is reported within it. */
export const LAST_REPORT_BEFORE_MS = 10 * MINUTE_MS;

export interface Meter {
  handle: string;
  mode: Overage["mode"];
  tiers: { upTo: number | null; unitPrice: string; flatPrice: string }[];
  /** Both are of the running cycle. */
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

/** A shop's subscription as Shopify last gave it. It is stored as JSON, so amounts and times are text. */
export interface Contract extends PricedPlan {
  meters: Meter[];
  discount: Discount | null;
  discountCyclesLeft: number | null;
  isOnTrial: boolean;
  /** Of the cycle, or of the trial. */
  endsAt: string;
  endsWithCycle: boolean;
  pending: PricedPlan | null;
  /** The Billing API subscription that it was migrated from. */
  legacyId: string | null;
}

/** For the gate and for display: Shopify prices these units itself. A free first tier is the allowance. */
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

/** How many units of the fee meter cost exactly this amount. Null if the plan has no meter that can say it. */
export function feeQuantity({ meters, currency }: Contract, amount: Money): string | null {
  const [tier, another] = meters.find(({ handle }) => handle === FEE_METER)?.tiers ?? [];
  if (!tier || another || tier.flatPrice !== "0" || tier.unitPrice === "0" || currency !== amount.currency)
    return null;
  const quantity = new Big(toDecimal(amount)).div(tier.unitPrice).round(6);
  return quantity.times(tier.unitPrice).eq(toDecimal(amount)) ? quantity.toFixed() : null;
}

export const totalQuantity = (reports: readonly { quantity: string }[]): Big =>
  reports.reduce((total, { quantity }) => total.plus(quantity), new Big(0));

/** Which of the unconfirmed reports explain a rise of the meter, and what rise none of them explains. */
export function explainRise<Report extends { quantity: string }>(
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
