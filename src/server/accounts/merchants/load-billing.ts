import type { AppPricingContract } from "@/domain/app-pricing/contract";
import { orNotFound } from "@/domain/errors";
import { agreementAt } from "@/domain/merchants/agreement";
import { isLive, isOpenOffer } from "@/domain/subscriptions/lifecycle";
import type { PaidSubscription } from "@/domain/subscriptions/proration";
import { trialEndOf } from "@/domain/subscriptions/trial";
import type { Tx } from "@/server/platform/db";
import type { Install, Subscription } from "@/server/platform/generated/client";
import {
  asMerchant,
  type MerchantWithTerms,
  takeMerchantLock,
  WITH_AGREEMENTS,
  type WithParsedTerms,
  withParsedTerms,
} from "./load-merchant";

export type StoredSubscription = Omit<WithParsedTerms<Subscription>, "contract"> & {
  contract: AppPricingContract | null;
};

export const asSubscription = (row: Subscription): StoredSubscription => ({
  ...withParsedTerms(row),
  contract: row.contract as AppPricingContract | null,
});

/** A merchant with Tallyhouse's copy of their install and subscriptions at Shopify. */
export interface Billing {
  merchant: MerchantWithTerms;
  install: Install | null;
  /** The subscriptions, oldest first. */
  subscriptions: StoredSubscription[];
}

export async function loadBilling(db: Tx, id: string): Promise<Billing> {
  const { install, subscriptions, ...merchant } = orNotFound(
    await db.merchant.findUnique({
      where: { id },
      include: {
        ...WITH_AGREEMENTS,
        install: true,
        subscriptions: { orderBy: [{ createdAt: "asc" }, { number: "asc" }] },
      },
    }),
    "merchant",
  );
  return { merchant: asMerchant(merchant), install, subscriptions: subscriptions.map(asSubscription) };
}

/** Takes the merchant's lock, and then loads the merchant with their install and subscriptions. */
export async function lockBilling(tx: Tx, merchantId: string): Promise<Billing> {
  await takeMerchantLock(tx, merchantId);
  return loadBilling(tx, merchantId);
}

/**
 * Returns the subscription whose terms apply now. It may be a cancelled subscription whose paid period has
 * not ended.
 */
export function subscriptionInForce(
  { merchant, subscriptions }: Billing,
  now: Date,
): StoredSubscription | undefined {
  const subscriptionId = agreementAt(merchant.agreements, now)?.subscriptionId;
  return subscriptions.find(({ id }) => id === subscriptionId);
}

/**
 * Returns the subscription that Shopify will go on billing. It is either in force now, or waiting for a paid
 * period to end.
 */
export function continuingSubscription({ merchant, subscriptions }: Billing): StoredSubscription | undefined {
  const subscriptionId = merchant.agreements.at(-1)?.subscriptionId;
  return subscriptions.find((subscription) => subscription.id === subscriptionId && isLive(subscription));
}

export function openOffer({ subscriptions }: Billing, now: Date): StoredSubscription | undefined {
  return subscriptions.findLast((subscription) => isOpenOffer(subscription, now));
}

export const trialEndOfSubscription = ({ createdAt, terms }: StoredSubscription): Date =>
  trialEndOf({ createdAt, trialDays: terms.trialDays });

/**
 * Returns the terms, discount and end of the period that a subscription has paid for. Returns null if that
 * period is over or has been prorated.
 */
export function paidPeriodOf(
  subscription: StoredSubscription | undefined,
  now: Date,
): PaidSubscription | null {
  if (!subscription?.periodEnd || subscription.periodEnd <= now || subscription.prorated) return null;
  const { terms, discount, discountEndsAt, periodEnd } = subscription;
  return {
    terms,
    periodEnd,
    discount: discountEndsAt && discountEndsAt <= now ? null : discount,
    trialEndsAt: trialEndOfSubscription(subscription),
  };
}
