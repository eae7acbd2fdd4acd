// Copies what Shopify says of each subscription onto ours, and writes what changed into the history.

import { isDeepStrictEqual } from "node:util";
import { difference } from "@/domain/facts";
import { formatMoney } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { describeTerms } from "@/domain/plans/describe-terms";
import { isLive, type SubscriptionStatus } from "@/domain/subscriptions/lifecycle";
import { addIntervals, priceOf } from "@/domain/subscriptions/proration";
import { renewalsBetween } from "@/domain/subscriptions/renewals";
import { later } from "@/domain/time";
import type { BaseFee } from "@/server/charges/base-fee-charges";
import { noteBaseFee } from "@/server/charges/base-fee-charges";
import { asJson } from "@/server/invoices/stored-invoice";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Merchant } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";
import { type Entry, record } from "@/server/platform/ledger";
import type { ShopifySubscription } from "@/shopify/admin/shapes";
import { adoption, withShopifyTerms } from "./adopt-subscription";
import {
  asSubscription,
  type Billing,
  type StoredSubscription,
  trialEndOfSubscription,
} from "./load-billing";
import { returnsTo } from "./return-url";

const NEAR_CAP = "% of its cap this period.";

/** A contract of App Pricing has no id. */
export type Reported = Omit<ShopifySubscription, "id"> & { id: string | null };

function mirrored(ours: StoredSubscription, theirs: Reported, now: Date): StoredSubscription {
  const {
    id: shopifyId,
    status,
    test,
    createdAt,
    discount,
    usage,
    currentPeriodEnd,
    discountIntervalsLeft: left,
  } = theirs;
  const terms = withShopifyTerms(ours.terms, theirs);
  const isDiscountCounted = currentPeriodEnd && left !== null && (left > 0 || !ours.discountEndsAt);
  const isNearCap = status === "active" && usage && usage.used.minor * 10n >= usage.cap.minor * 9n;
  const wasNearCap = ours.alert?.endsWith(NEAR_CAP);
  const capAlert =
    isNearCap && usage.used.minor !== ours.balanceUsed
      ? `${ours.name} has used ${usage.cap.minor > 0n ? (usage.used.minor * 100n) / usage.cap.minor : 100}${NEAR_CAP}`
      : null;
  const standingAlert = wasNearCap ? (capAlert ?? ours.alert) : (ours.alert ?? capAlert);
  return {
    ...ours,
    shopifyId,
    status,
    test,
    createdAt,
    terms,
    discount,
    isMissing: false,
    discountEndsAt: isDiscountCounted
      ? addIntervals(currentPeriodEnd, terms.interval, left)
      : ours.discountEndsAt,
    periodEnd: currentPeriodEnd ?? ours.periodEnd,
    usageLineItemId: usage?.lineItemId ?? null,
    balanceUsed: usage?.used.minor ?? null,
    approvedAt: ours.approvedAt ?? (isLive(theirs) ? now : null),
    endedAt: isLive(theirs) || status === "pending" ? null : (ours.endedAt ?? now),
    alert: wasNearCap && !isNearCap ? null : standingAlert,
  };
}

const STATUS_NEWS: Partial<Record<SubscriptionStatus, string>> = {
  active: "was approved by the merchant",
  declined: "was declined by the merchant",
  expired: "lapsed without approval",
  frozen: "is frozen, because the merchant owes Shopify",
  cancelled: "is cancelled at Shopify",
};

function statusEntries(
  before: StoredSubscription,
  { name, status, isOurs, isCustom }: StoredSubscription,
): Entry[] {
  if (before.status === status) return [];
  if (!isOurs && before.status === "creating") {
    return [
      {
        kind: "subscription.adopted",
        summary: `Found ${name} at Shopify (${status}), and adopted it as ${isCustom ? "a custom plan" : "the plan of that name"}`,
      },
    ];
  }
  const news = before.status === "frozen" && status === "active" ? "is active again" : STATUS_NEWS[status];
  return news
    ? [
        {
          kind: `subscription.${status}`,
          summary: `${name} ${news}`,
          before: { Status: before.status },
          after: { Status: status },
        },
      ]
    : [];
}

function renewalsOf(before: StoredSubscription, after: StoredSubscription, now: Date): BaseFee[] {
  const { terms, discount, discountEndsAt, periodEnd } = after;
  if (before.status !== "active" || after.status !== "active" || !before.periodEnd || !periodEnd) return [];
  return renewalsBetween(
    later(before.periodEnd, trialEndOfSubscription(after)),
    periodEnd,
    terms.interval,
    now,
  ).map((period) => {
    const price = priceOf({
      terms,
      discount: discountEndsAt && period.start >= discountEndsAt ? null : discount,
    });
    return { period, price, isEstimate: false };
  });
}

function renewalEntry({ name, test }: StoredSubscription, { period, price }: BaseFee): Entry {
  const summary = `${name} renewed for ${formatPeriod(period)}: ${test ? "a test, so nothing is charged" : formatMoney(price)}`;
  return { kind: "charge.renewed", summary, occurredAt: period.start };
}

function changeEntries(before: StoredSubscription, after: StoredSubscription): Entry[] {
  const changed = before.approvedAt && difference(describeTerms(before.terms), describeTerms(after.terms));
  const change: Entry[] = changed
    ? [{ kind: "subscription.changed", summary: `${after.name} changed at Shopify`, ...changed }]
    : [];
  return [...statusEntries(before, after), ...change];
}

/** `more` is what else has changed with it. */
export async function mirrorOne(
  tx: Tx,
  ctx: Context,
  merchant: Merchant,
  before: StoredSubscription,
  theirs: Reported,
  more: Partial<StoredSubscription> = {},
): Promise<void> {
  const now = ctx.clock.now();
  const after = mirrored({ ...before, ...more }, theirs, now);
  if (isDeepStrictEqual(before, after)) return;

  if (after.withdrawnAt && after.approvedAt && !before.approvedAt)
    after.alert = `The merchant approved ${after.name}, an offer that had been withdrawn.`;
  const json = {
    discount: after.discount ?? Prisma.DbNull,
    contract: after.contract ? asJson(after.contract) : Prisma.DbNull,
  };
  await tx.subscription.update({ where: { id: after.id }, data: { ...after, ...json } });
  // A shut shop's cycle goes on, and is not charged for.
  const renewals = merchant.block === "frozen" ? [] : renewalsOf(before, after, now);
  for (const fee of renewals) await noteBaseFee(tx, after, fee);
  for (const entry of [...renewals.map((fee) => renewalEntry(after, fee)), ...changeEntries(before, after)])
    await record(tx, ctx, { ...entry, merchantId: merchant.id, subjectId: after.id });
}

/** One that Shopify leaves out is only marked as missing: an empty list is never read as "cancelled". */
export async function mirrorSubscriptions(
  tx: Tx,
  ctx: Context,
  { merchant, subscriptions }: Billing,
  reported: readonly ShopifySubscription[],
): Promise<void> {
  for (const theirs of reported) {
    const ours =
      subscriptions.find(({ id, shopifyId }) =>
        shopifyId ? shopifyId === theirs.id : returnsTo(theirs.returnUrl, id),
      ) ?? asSubscription(await tx.subscription.create({ data: await adoption(tx, merchant.id, theirs) }));
    await mirrorOne(tx, ctx, merchant, ours, theirs);
  }
  const missing = subscriptions.filter(
    (each) =>
      isLive(each) && each.shopifyId && !each.isMissing && reported.every(({ id }) => id !== each.shopifyId),
  );
  for (const { id } of missing) await tx.subscription.update({ where: { id }, data: { isMissing: true } });
}
