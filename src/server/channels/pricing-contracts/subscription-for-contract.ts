import { isDeepStrictEqual } from "node:util";
import type { AppPricingContract } from "@/domain/app-pricing/contract";
import { nearestMoney } from "@/domain/rounding";
import { isLive } from "@/domain/subscriptions/lifecycle";
import type { Billing, StoredSubscription } from "@/server/accounts/merchants";
import { addSubscription, adoptedSubscriptionData, withShopifyTerms } from "@/server/channels/subscriptions";
import type { Tx } from "@/server/platform/db";

function pricesOf({ handle, currency, baseFee, interval, meters }: AppPricingContract) {
  return [
    handle,
    currency,
    baseFee,
    interval,
    meters.map(({ handle, mode, tiers }) => [handle, mode, tiers]),
  ];
}

/**
 * Whether two contracts have the same handle, prices and discount. New prices under the same handle count as
 * a new subscription, so that past periods keep their terms.
 */
export const isSameContract = (known: AppPricingContract, read: AppPricingContract): boolean =>
  isDeepStrictEqual(pricesOf(known), pricesOf(read)) &&
  (!read.discount || isDeepStrictEqual(known.discount, read.discount));

/**
 * Returns the subscription for a contract: the live one that matches it, or the pending private plan of that
 * handle or name. Otherwise adds a subscription, which inherits the terms of any that it replaces.
 */
export async function subscriptionForContract(
  tx: Tx,
  { merchant, subscriptions }: Billing,
  contract: AppPricingContract,
  now: Date,
): Promise<StoredSubscription> {
  const { handle, name, currency, baseFee, interval, legacyId } = contract;
  const known = subscriptions.findLast((each) =>
    isLive(each)
      ? each.contract && isSameContract(each.contract, contract)
      : each.status === "pending" &&
        each.pricingHandle &&
        (each.pricingHandle === handle || each.name === name),
  );
  if (known) return known;
  const isMigrating = legacyId && !subscriptions.some((each) => each.contract?.legacyId === legacyId);
  const before = subscriptions.findLast(
    (each) =>
      each.terms.currency === currency &&
      ((isLive(each) && each.pricingHandle === handle) || (isMigrating && each.shopifyId === legacyId)),
  );
  const reported = {
    id: null,
    name,
    interval,
    test: false,
    createdAt: now,
    trialDays: 0,
    usage: null,
    price: nearestMoney(baseFee, currency),
  };
  const adopted = await adoptedSubscriptionData(tx, merchant.id, reported);
  const inherited = before && {
    terms: withShopifyTerms(before.terms, reported),
    planId: before.planId,
    isCustom: before.isCustom,
  };
  return addSubscription(tx, { ...adopted, ...inherited, replacement: "immediately", pricingHandle: handle });
}
