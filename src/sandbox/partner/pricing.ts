// Shopify App Pricing: a shop's contract, its meters, and the bill for them at the end of each cycle.
import Big from "big.js";
import { z } from "zod";
import { bill, isRunning } from "@/sandbox/billing";
import type { Shop, Visit } from "@/sandbox/state";
import { check, DAY, gid, nextId } from "@/sandbox/state";
import { logEvent } from "./earnings";
import type { EventCharge } from "./state";

const decimal = z.string().regex(/^\d{1,9}(\.\d{1,8})?$/);

export const pricingPlanSchema = z.object({
  handle: z.string().max(100),
  name: z.string().max(100),
  price: decimal,
  isAnnual: z.boolean().default(false),
  trialDays: z.number().int().min(0).max(1000).default(0),
  discount: z.object({ fraction: z.number().min(0).max(1), cycles: z.number().int().min(1) }).optional(),
  meters: z
    .array(
      z.object({
        handle: z.string().max(100),
        byVolume: z.boolean().default(false),
        tiers: z
          .array(z.object({ upTo: z.number().nullable(), unitPrice: decimal }))
          .min(1)
          .max(6),
      }),
    )
    .max(5)
    .default([]),
});
export type PricingPlan = z.infer<typeof pricingPlanSchema>;

export interface Contract {
  id: string;
  plan: PricingPlan;
  /** Null during the trial. */
  cycleStart: number | null;
  cycleEnd: number;
  cyclesBilled: number;
  quantities: Record<string, string>;
  endsWithCycle: boolean;
  pending: PricingPlan | null;
  legacyId: string | null;
  isFrozen?: boolean;
  /** After an uninstall, the contract accepts events for one more day, but no query shows the contract. */
  uninstalledAt?: number;
}

export function costOf({ byVolume, tiers }: PricingPlan["meters"][number], quantity: Big): Big {
  if (byVolume)
    return quantity.times(tiers.find(({ upTo }) => upTo === null || quantity.lte(upTo))?.unitPrice ?? 0);
  return tiers.reduce((cost, { upTo, unitPrice }, index) => {
    const units = (upTo !== null && quantity.gt(upTo) ? new Big(upTo) : quantity).minus(
      tiers[index - 1]?.upTo ?? 0,
    );
    return units.gt(0) ? cost.plus(units.times(unitPrice)) : cost;
  }, new Big(0));
}

function chargeOf({ shop }: Visit, { id, plan }: Contract, amount: Big): EventCharge {
  return {
    id: gid("AppSubscription", id),
    name: plan.name,
    amount: amount.toFixed(),
    currency: shop.currency,
    test: false,
  };
}

function billMeters(visit: Visit, contract: Contract): void {
  for (const meter of contract.plan.meters) {
    const quantity = contract.quantities[meter.handle] ?? "0";
    visit.shop.unitsBilled[meter.handle] = new Big(quantity)
      .plus(visit.shop.unitsBilled[meter.handle] ?? 0)
      .toFixed();
    const charge = chargeOf(visit, contract, costOf(meter, new Big(quantity)));
    bill(visit, "AppUsageSale", {
      ...charge,
      id: gid("AppUsageRecord", nextId(visit.shop)),
      name: meter.handle,
      quantity,
    });
  }
  contract.quantities = {};
}

function startCycle(visit: Visit, contract: Contract): void {
  const { price, isAnnual, discount } = contract.plan;
  const off = discount && contract.cyclesBilled < discount.cycles ? discount.fraction : 0;
  if (!contract.isFrozen)
    bill(
      visit,
      "AppSubscriptionSale",
      chargeOf(visit, contract, new Big(price).minus(new Big(price).times(off))),
    );
  const start = new Date(visit.now);
  contract.cyclesBilled++;
  contract.cycleStart = visit.now;
  contract.cycleEnd = isAnnual ? start.setUTCFullYear(start.getUTCFullYear() + 1) : visit.now + 30 * DAY;
}

function forDaysLeft(amount: Big, { cycleStart, cycleEnd }: Contract, now: number): Big {
  return cycleStart === null
    ? new Big(0)
    : amount.times(Math.round((cycleEnd - now) / DAY)).div(Math.round((cycleEnd - cycleStart) / DAY));
}

export const openContract = ({ contract }: Shop): Contract | null =>
  contract?.uninstalledAt ? null : contract;

export function endContract(visit: Visit, { prorate = false } = {}): void {
  const { shop, now } = visit;
  check(shop.contract, "The shop has no active subscription");
  const price = new Big(shop.contract.plan.price);
  billMeters(visit, shop.contract);
  if (prorate)
    bill(
      visit,
      "AppSubscriptionSale",
      chargeOf(visit, shop.contract, forDaysLeft(price, shop.contract, now).neg()),
    );
  logEvent(visit, "SUBSCRIPTION_CHARGE_CANCELED", chargeOf(visit, shop.contract, price));
  shop.contract = null;
}

/**
 * Starts an App Pricing plan that the merchant picked on Shopify's page. With `migrates`, Shopify moves the
 * merchant over from the Billing API instead, and they keep their paid period.
 */
export function pickPlan(
  visit: Visit,
  plan: PricingPlan,
  how: { nextCycle?: boolean; migrates?: boolean },
): void {
  const { shop, now } = visit;
  if (shop.contract?.uninstalledAt) endContract(visit);
  const current = shop.contract;
  if (current && how.nextCycle) return void Object.assign(current, { pending: plan });
  const legacy = how.migrates ? shop.subscriptions.find(isRunning) : undefined;
  const contract: Contract = {
    id: legacy?.id ?? nextId(shop),
    plan,
    cycleStart: null,
    cycleEnd: now + plan.trialDays * DAY,
    cyclesBilled: 0,
    quantities: {},
    endsWithCycle: false,
    pending: null,
    legacyId: legacy ? gid("AppSubscription", legacy.id) : null,
  };
  shop.contract = contract;
  logEvent(visit, "SUBSCRIPTION_CHARGE_ACTIVATED", chargeOf(visit, contract, new Big(plan.price)));
  if (legacy?.periodEnd) {
    Object.assign(contract, { cycleStart: legacy.periodEnd - 30 * DAY, cycleEnd: legacy.periodEnd });
    // The Admin API keeps listing the old subscription, which never renews.
    legacy.periodEnd = null;
  } else if (current?.cycleStart) {
    billMeters(visit, current);
    Object.assign(contract, { cycleStart: current.cycleStart, cycleEnd: current.cycleEnd });
    const difference = forDaysLeft(new Big(plan.price).minus(current.plan.price), current, now);
    bill(visit, "AppSubscriptionSale", chargeOf(visit, difference.lt(0) ? current : contract, difference));
  } else if (plan.trialDays === 0) startCycle(visit, contract);
}

export function catchUpContract({ shop, now }: Visit): void {
  const uninstalledAt = shop.contract?.uninstalledAt;
  if (uninstalledAt && uninstalledAt + DAY <= now) endContract({ shop, now: uninstalledAt + DAY });
  while (!uninstalledAt && shop.contract && shop.contract.cycleEnd <= now) {
    const { contract } = shop;
    const turn = { shop, now: contract.cycleEnd };
    if (contract.endsWithCycle) return void endContract(turn);
    billMeters(turn, contract);
    if (contract.pending) Object.assign(contract, { plan: contract.pending, pending: null, cyclesBilled: 0 });
    startCycle(turn, contract);
  }
}

export function freezeContract(visit: Visit, isFrozen: boolean): void {
  const contract = openContract(visit.shop);
  if (!contract || Boolean(contract.isFrozen) === isFrozen) return;
  contract.isFrozen = isFrozen;
  logEvent(
    visit,
    `SUBSCRIPTION_CHARGE_${isFrozen ? "FROZEN" : "UNFROZEN"}`,
    chargeOf(visit, contract, new Big(contract.plan.price)),
  );
}
