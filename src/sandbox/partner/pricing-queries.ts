// The Partner API's additions of 2026-07, whose ids are in the `shopify` namespace.

import Big from "big.js";
import { money } from "@/sandbox/queries";
import type { Shop } from "@/sandbox/state";
import { check, DAY, gid, isoTime } from "@/sandbox/state";
import { rounded } from "./earnings";
import type { Contract, PricingPlan } from "./pricing";
import { costOf, openContract } from "./pricing";
import type { Paging, Scope, Sighted } from "./queries";
import { edgesOf, visible } from "./queries";
import { EVENT_TYPES } from "./schema";
import type { ShopEvent } from "./state";
import { APP } from "./state";

const shopReference = ({ id, domain, name }: Shop) => ({
  id: gid("Shop", id),
  myshopifyDomain: domain,
  name,
});

function planView(
  { handle, name, price, isAnnual, meters, discount }: PricingPlan,
  currency: string,
  running?: Contract,
) {
  const left = discount && running && discount.cycles - running.cyclesBilled;
  const flat = {
    handle,
    description: name,
    price: { __typename: "FlatRatePrice", currency, amount: price },
    discount:
      discount && left !== undefined && left >= 0
        ? {
            percentage: discount.fraction,
            originalDiscountCycles: discount.cycles,
            remainingDiscountCycles: left,
          }
        : null,
  };
  const tiered = meters.map((meter) => {
    const quantity = new Big(running?.quantities[meter.handle] ?? 0);
    const tiers = meter.tiers.map(({ upTo, unitPrice }) => ({
      upTo,
      amountPerUnit: unitPrice,
      amount: "0.0",
    }));
    return {
      handle: meter.handle,
      price: {
        __typename: "TieredPrice",
        currency,
        tiersMode: meter.byVolume ? "VOLUME" : "GRADUATED",
        tiers,
      },
      usage: running && {
        quantity: quantity.toNumber(),
        cost: money(rounded(costOf(meter, quantity), currency).toFixed(), currency),
      },
    };
  });
  return { billingPeriod: isAnnual ? "ANNUAL" : "EVERY_30_DAYS", items: [flat, ...tiered] };
}

function contractView(shop: Shop, contract: Contract) {
  const { plan, cycleStart, cycleEnd, endsWithCycle, pending, legacyId } = contract;
  return {
    ...planView(plan, shop.currency, contract),
    cancelAtEndOfCycle: endsWithCycle,
    trialEndsAt: cycleStart === null ? isoTime(cycleEnd) : null,
    currentBillingCycle: cycleStart && { startTime: isoTime(cycleStart), endTime: isoTime(cycleEnd) },
    pendingUpdate: pending && planView(pending, shop.currency),
    legacySubscriptionId: legacyId,
  };
}

function eventView({ shop, item: { type, at, charge } }: Sighted<ShopEvent>) {
  const [__typename, eventType] = EVENT_TYPES[type] ?? [];
  const amount = charge && money(charge.amount, charge.currency);
  return {
    __typename,
    eventType,
    occurredAt: isoTime(at),
    shop: shopReference(shop),
    amount,
    money: amount,
    description: charge?.name,
    usageQuantity: charge?.quantity,
    plan: charge && { handle: charge.name },
  };
}

export function shopNamed({ shops }: Scope, { appId, shopId }: { appId: string; shopId: string }): Shop {
  const shop = shops.find(({ id }) => gid("Shop", id) === shopId);
  check(appId === gid("App", APP.id), "App not found");
  check(shop, "Shop not found");
  return shop;
}

export function pricingQueryRoot(scope: Scope) {
  return {
    activeSubscription(ids: { appId: string; shopId: string }) {
      const shop = shopNamed(scope, ids);
      const contract = openContract(shop);
      return contract && !shop.hidesSubscriptions ? contractView(shop, contract) : null;
    },
    events({
      filter,
      ...paging
    }: Paging & { filter: { subjectId: string; occurredAtMin: string; occurredAtMax: string } }) {
      const { subjectId, occurredAtMin, occurredAtMax } = filter;
      check(scope.organization.hasEventsQuery, "This feature is not enabled for the organization");
      check(
        Date.parse(occurredAtMax) - Date.parse(occurredAtMin) <= 365 * DAY,
        "The date range must be given, and at most 365 days",
      );
      const ofShop = ({ events }: Shop) => (subjectId === gid("App", APP.id) ? events : []);
      return edgesOf(visible(scope, ofShop, occurredAtMin, occurredAtMax), paging, 250, eventView);
    },
  };
}
