import { splitAtCap } from "@/domain/invoices/headroom";
import { type Money, money, parseMoney } from "@/domain/money";
import { nearestMoney } from "@/domain/rounding";
import { MAX_PRICE, MIN_ONE_TIME_PRICE } from "@/domain/subscriptions/offer";
import { formatDay } from "@/domain/time";
import {
  type Billing,
  continuingSubscription,
  openOffer,
  type StoredSubscription,
  subscriptionInForce,
} from "@/server/accounts/merchants";
import type { ChargePlan, CollectionOutlook, CollectionStep } from "@/server/books/billing-channel";

export interface UsageRecordPlan extends ChargePlan {
  by: "usage";
  subscriptionId: string;
  lineItemId: string;
}

export interface OneTimeChargePlan extends ChargePlan {
  by: "one_time";
}

const OBSTACLES = {
  unread: "The shop has not been synced since a restore from a backup. Collection waits for that sync.",
  held: "Charges to this merchant are held since a restore from a backup. See the reconciliation finding.",
  frozen: "The shop is frozen or closed. The invoice is collected when the shop reopens.",
  uninstalled: "The app is uninstalled, so Shopify cannot collect this invoice.",
};

const OVER_CAP =
  "The cap has no room left. The rest is charged once there is room. To collect it sooner, offer a higher cap.";

/** Returns the subscription that takes usage records in a currency, if there is one. */
function subscriptionForUsageRecords(
  billing: Billing,
  currency: string,
  now: Date,
): StoredSubscription | undefined {
  const subscription = continuingSubscription(billing);
  const isOpen =
    subscription?.status === "active" && !subscription.test && subscription.terms.currency === currency;
  return isOpen &&
    subscription.usageLineItemId &&
    subscriptionInForce(billing, now)?.terms.interval !== "annual"
    ? subscription
    : undefined;
}

/**
 * Plans a usage record for as much as the cap has room for, or waits if nothing can be charged to the shop.
 * Returns null if the shop could be charged but has no subscription that takes usage records.
 */
export function planUsageRecord(
  billing: Billing,
  owed: Money,
  now: Date,
): CollectionStep<UsageRecordPlan> | null {
  const { block, restoreHold } = billing.merchant;
  if (block) return { by: "waiting", obstacle: OBSTACLES[block] };
  if (restoreHold) return { by: "waiting", obstacle: OBSTACLES[restoreHold] };
  const { currency } = owed;
  const subscription = subscriptionForUsageRecords(billing, currency, now);
  if (!subscription) return null;
  const { id, terms, balanceUsed, usageLineItemId } = subscription;
  const { post } = splitAtCap(
    owed,
    parseMoney(terms.cap?.amount ?? "0", currency),
    money(balanceUsed ?? 0n, currency),
  );
  return post.minor > 0n
    ? {
        by: "usage",
        price: post,
        needsApproval: false,
        subscriptionId: id,
        lineItemId: usageLineItemId ?? "",
      }
    : { by: "waiting", obstacle: OVER_CAP };
}

/**
 * Plans a one-time charge within Shopify's price limits. It is requested automatically only on an annual
 * plan. On any other plan, finance must ask for it.
 */
export function planOneTimeCharge(
  billing: Billing,
  owed: Money,
  now: Date,
): CollectionStep<OneTimeChargePlan> {
  const { currency } = owed;
  if (owed.minor < nearestMoney(MIN_ONE_TIME_PRICE, currency).minor) return { by: "carrying" };
  const most = parseMoney(String(MAX_PRICE), currency);
  const price = owed.minor > most.minor ? most : owed;
  const plan = subscriptionInForce(billing, now);
  return plan?.terms.interval === "annual" && !plan.test
    ? { by: "one_time", needsApproval: true, price }
    : {
        by: "one_time",
        needsApproval: true,
        price,
        obstacle:
          "No subscription takes usage records for this invoice. Ask for a one-time charge, or write it off.",
      };
}

export function collectionOutlook(billing: Billing, now: Date): CollectionOutlook {
  const { block } = billing.merchant;
  const isSubscribed = !block && (continuingSubscription(billing) ?? subscriptionInForce(billing, now));
  return {
    shop: block === "frozen" ? block : isSubscribed ? "open" : "unsubscribed",
    ending: whyCollectSoon(billing, now),
  };
}

function whyCollectSoon(billing: Billing, now: Date): string | null {
  const offer = openOffer(billing, now);
  if (offer && !offer.terms.cap && continuingSubscription(billing)?.terms.cap)
    return `Post it before the merchant approves ${offer.name}, which takes no usage records.`;
  const { billingEndsAt } = billing.merchant;
  return billingEndsAt && billingEndsAt > now
    ? `Collect it before the plan ends on ${formatDay(billingEndsAt)}.`
    : null;
}
