// Updates Tallyhouse's subscriptions from what Shopify reports, and writes each change to the audit log.

import { isDeepStrictEqual } from "node:util";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { addIntervals, discountedBaseFee } from "@/domain/subscriptions/proration";
import { renewalsBetween } from "@/domain/subscriptions/renewals";
import { later } from "@/domain/time";
import {
  asSubscription,
  type Billing,
  type StoredSubscription,
  trialEndOfSubscription,
  withSubscription,
} from "@/server/accounts/merchants";
import { type BaseFeeCharge, saveBaseFee } from "@/server/books/charges";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";
import { asJson } from "@/server/platform/json";
import type { ShopifySubscription } from "@/shopify/admin/shapes";
import { adoptedSubscriptionData, withShopifyTerms } from "./adopt-subscription";
import { renewalEntry, subscriptionChangeEntries } from "./audit-entries";
import { isReturnUrlFor } from "./return-url";
import { addSubscription, markMissing } from "./save-subscription";

const NEAR_CAP_ALERT_SUFFIX = "% of its cap this period.";

/** A subscription as Shopify reports it. `id` is null for an App Pricing contract, which has none. */
export type ReportedSubscription = Omit<ShopifySubscription, "id"> & { id: string | null };

function withReportedFields(
  stored: StoredSubscription,
  fromShopify: ReportedSubscription,
  now: Date,
): StoredSubscription {
  const {
    id: shopifyId,
    status,
    test,
    createdAt,
    discount,
    usage,
    currentPeriodEnd,
    discountIntervalsLeft: left,
  } = fromShopify;
  const terms = withShopifyTerms(stored.terms, fromShopify);
  const isDiscountCounted = currentPeriodEnd && left !== null && (left > 0 || !stored.discountEndsAt);
  const isNearCap = status === "active" && usage && usage.used.minor * 10n >= usage.cap.minor * 9n;
  const wasNearCap = stored.alert?.endsWith(NEAR_CAP_ALERT_SUFFIX);
  const capAlert =
    isNearCap && usage.used.minor !== stored.balanceUsed
      ? `${stored.name} has used ${usage.cap.minor > 0n ? (usage.used.minor * 100n) / usage.cap.minor : 100}${NEAR_CAP_ALERT_SUFFIX}`
      : null;
  const standingAlert = wasNearCap ? (capAlert ?? stored.alert) : (stored.alert ?? capAlert);
  return {
    ...stored,
    shopifyId,
    status,
    test,
    createdAt,
    terms,
    discount,
    isMissing: false,
    discountEndsAt: isDiscountCounted
      ? addIntervals(currentPeriodEnd, terms.interval, left)
      : stored.discountEndsAt,
    periodEnd: currentPeriodEnd ?? stored.periodEnd,
    usageLineItemId: usage?.lineItemId ?? null,
    balanceUsed: usage?.used.minor ?? null,
    approvedAt: stored.approvedAt ?? (isLive(fromShopify) ? now : null),
    endedAt: isLive(fromShopify) || status === "pending" ? null : (stored.endedAt ?? now),
    alert: wasNearCap && !isNearCap ? null : standingAlert,
  };
}

/** Returns the base fee of each period for which the subscription has renewed since the last sync. */
function renewalsOf(before: StoredSubscription, after: StoredSubscription, now: Date): BaseFeeCharge[] {
  const { terms, discount, discountEndsAt, periodEnd } = after;
  if (before.status !== "active" || after.status !== "active" || !before.periodEnd || !periodEnd) return [];
  return renewalsBetween(
    later(before.periodEnd, trialEndOfSubscription(after)),
    periodEnd,
    terms.interval,
    now,
  ).map((period) => {
    const price = discountedBaseFee({
      terms,
      discount: discountEndsAt && period.start >= discountEndsAt ? null : discount,
    });
    return { period, price, isEstimate: false };
  });
}

/**
 * Updates one subscription from Shopify's report, and stores the base fees of any renewals. `more` holds
 * other changes to store with it.
 */
export async function mirrorSubscription(
  tx: Tx,
  ctx: Context,
  merchant: Merchant,
  before: StoredSubscription,
  fromShopify: ReportedSubscription,
  more: Partial<StoredSubscription> = {},
): Promise<StoredSubscription> {
  const now = ctx.clock.now();
  const after = withReportedFields({ ...before, ...more }, fromShopify, now);
  if (isDeepStrictEqual(before, after)) return before;

  if (after.withdrawnAt && after.approvedAt && !before.approvedAt)
    after.alert = `The merchant approved ${after.name}, an offer that had been withdrawn.`;
  const json = {
    discount: after.discount ?? Prisma.DbNull,
    contract: after.contract ? asJson(after.contract) : Prisma.DbNull,
  };
  const written = await tx.subscription.update({ where: { id: after.id }, data: { ...after, ...json } });
  // A frozen or closed shop's cycle goes on, but Shopify does not charge for it.
  const renewals = merchant.block === "frozen" ? [] : renewalsOf(before, after, now);
  for (const fee of renewals) await saveBaseFee(tx, after, fee);
  for (const entry of [
    ...renewals.map((fee) => renewalEntry(after, fee)),
    ...subscriptionChangeEntries(before, after),
  ])
    await audit(tx, ctx, { ...entry, merchantId: merchant.id, subjectId: after.id });
  return asSubscription(written);
}

/**
 * Updates or adopts each subscription that Shopify reports, and returns the billing as changed. A live
 * subscription that Shopify leaves out is only marked as missing, since that does not prove a cancellation.
 */
export async function mirrorSubscriptions(
  tx: Tx,
  ctx: Context,
  before: Billing,
  reported: readonly ShopifySubscription[],
): Promise<Billing> {
  const { merchant, subscriptions } = before;
  let billing = before;
  for (const fromShopify of reported) {
    const stored =
      subscriptions.find(({ id, shopifyId }) =>
        shopifyId ? shopifyId === fromShopify.id : isReturnUrlFor(fromShopify.returnUrl, id),
      ) ?? (await addSubscription(tx, await adoptedSubscriptionData(tx, merchant.id, fromShopify)));
    billing = withSubscription(billing, await mirrorSubscription(tx, ctx, merchant, stored, fromShopify));
  }
  const missing = subscriptions.filter(
    (each) =>
      isLive(each) && each.shopifyId && !each.isMissing && reported.every(({ id }) => id !== each.shopifyId),
  );
  for (const { id } of missing) billing = withSubscription(billing, await markMissing(tx, id));
  return billing;
}
