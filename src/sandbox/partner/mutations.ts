import Big from "big.js";
import { money } from "@/sandbox/queries";
import type { Shop } from "@/sandbox/state";
import { check } from "@/sandbox/state";
import { addCredit, pendingPayout } from "./earnings";
import { endContract, openContract } from "./pricing";
import { shopNamed } from "./pricing-queries";
import type { Scope } from "./queries";
import { APP, partnerGid } from "./state";

interface CreditInput {
  appId: string;
  shopId: string;
  amount: { amount: string; currencyCode: string };
  description: string;
  test: boolean;
}

interface CancelInput {
  appId: string;
  shopId: string;
  prorate: boolean;
  deferCancellation: boolean;
  skipFinalUsageCharge: boolean;
}

export function partnerMutations(scope: Scope, allShops: Iterable<Shop>) {
  const { organization, shops, now } = scope;
  return {
    appSubscriptionCancel({ prorate, deferCancellation, skipFinalUsageCharge, ...ids }: CancelInput) {
      const shop = shopNamed(scope, ids);
      const contract = openContract(shop);
      check(contract, "The shop has no active subscription");
      check(!prorate || !(deferCancellation || skipFinalUsageCharge), "prorate excludes the other two flags");
      if (deferCancellation) contract.endsWithCycle = true;
      else endContract({ shop, now }, { prorate });
      return { appSubscription: { shop: { id: ids.shopId } } };
    },

    appCreditCreate({
      appId,
      shopId,
      amount: { amount, currencyCode: currency },
      description,
      test,
    }: CreditInput) {
      const shop = shops.find(({ id }) => partnerGid("Shop", id) === shopId);
      check(appId === partnerGid("App", APP.id), "App not found");
      check(shop, "Shop not found");
      check(shop.installed, "The app is not installed on this shop");
      check(new Big(amount).gt(0), "Amount must be greater than zero");
      check(
        test || pendingPayout(organization, allShops, now).gte(amount),
        "Amount exceeds your pending payouts",
      );
      const { id } = addCredit(
        { shop, now },
        { amount: new Big(amount).toFixed(), currency, description, test },
      );
      return {
        appCredit: {
          id: id.replace("shopify", "partners"),
          name: description,
          amount: money(amount, currency),
          test,
        },
      };
    },
  };
}
