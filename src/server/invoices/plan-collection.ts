import { FEE_METER, feeQuantity } from "@/domain/app-pricing/contract";
import { splitAtCap } from "@/domain/invoices/headroom";
import { type Money, money, parseMoney } from "@/domain/money";
import { isBilledDirectly } from "@/domain/platforms";
import { nearestMoney } from "@/domain/rounding";
import { MAX_PRICE, MIN_ONE_TIME_PRICE } from "@/domain/subscriptions/offer";
import type { OpenContract } from "@/server/app-pricing/store-report";
import { contractForEvents } from "@/server/app-pricing/store-report";
import {
  type Billing,
  continuing,
  inForce,
  type StoredSubscription,
} from "@/server/subscriptions/load-billing";

export type Collection =
  | { by: "usage"; price: Money; subscriptionId: string; lineItemId: string }
  /** `obstacle` keeps it from being asked for unless finance says so. */
  | { by: "one_time"; price: Money; obstacle?: string }
  | { by: "event"; price: Money; quantity: string; open: OpenContract }
  | { by: "carrying" }
  /** With no obstacle, it waits only for Shopify to count a report, or for a direct payment. */
  | { by: "waiting"; obstacle?: string };

const OBSTACLES = {
  unread: "Shopify has not been read since a restore.",
  held: "It is held since a restore. See its finding.",
  frozen: "The shop is frozen or closed. It is collected when the shop reopens.",
  uninstalled: "The app is uninstalled, so Shopify cannot collect it.",
};

const NO_FEE_METER = `The plan has no meter ${FEE_METER} with one price for each unit, in this currency. Add it at Shopify.`;
const OVER_CAP = "The cap has no room. The rest is posted when it has: offer a higher cap.";

/** The subscription that takes usage records in a currency, if there is one. */
function usageLineOf(billing: Billing, currency: string, now: Date): StoredSubscription | undefined {
  const subscription = continuing(billing);
  const isOpen =
    subscription?.status === "active" && !subscription.test && subscription.terms.currency === currency;
  return isOpen && subscription.usageLineItemId && inForce(billing, now)?.terms.interval !== "annual"
    ? subscription
    : undefined;
}

/** It goes onto the merchant's bill without their approval. */
export const needsNoApproval = (
  collection: Collection,
): collection is Extract<Collection, { by: "usage" | "event" }> =>
  collection.by === "usage" || collection.by === "event";

/** How an amount can be collected now, by what Shopify last reported. */
export function planCollection(billing: Billing, owed: Money, now: Date): Collection {
  if (isBilledDirectly(billing.merchant)) return { by: "waiting" };
  const { block, billingMode, restoreHold } = billing.merchant;
  const open = contractForEvents(billing, now);
  const quantity = open && feeQuantity(open.contract, owed);
  if (open && quantity) return { by: "event", price: owed, quantity, open };
  if (block) return { by: "waiting", obstacle: OBSTACLES[block] };
  if (restoreHold) return { by: "waiting", obstacle: OBSTACLES[restoreHold] };
  const { currency } = owed;
  const subscription = usageLineOf(billing, currency, now);
  if (subscription) {
    const { id, terms, balanceUsed, usageLineItemId } = subscription;
    const { post } = splitAtCap(
      owed,
      parseMoney(terms.cap?.amount ?? "0", currency),
      money(balanceUsed ?? 0n, currency),
    );
    return post.minor > 0n
      ? { by: "usage", price: post, subscriptionId: id, lineItemId: usageLineItemId ?? "" }
      : { by: "waiting", obstacle: OVER_CAP };
  }

  if (billingMode === "app_pricing")
    return {
      by: "waiting",
      obstacle: open ? NO_FEE_METER : "App Pricing takes it only during a paid cycle.",
    };
  if (owed.minor < nearestMoney(MIN_ONE_TIME_PRICE, currency).minor) return { by: "carrying" };
  const most = parseMoney(String(MAX_PRICE), currency);
  const price = owed.minor > most.minor ? most : owed;
  const plan = inForce(billing, now);
  return plan?.terms.interval === "annual" && !plan.test
    ? { by: "one_time", price }
    : {
        by: "one_time",
        price,
        obstacle: "No subscription takes it. Ask for a one-time charge, or write it off.",
      };
}
