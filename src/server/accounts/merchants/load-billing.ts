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
  type WithTerms,
  withTerms,
} from "./load-merchant";

export type StoredSubscription = Omit<WithTerms<Subscription>, "contract"> & {
  contract: AppPricingContract | null;
};

export const asSubscription = (row: Subscription): StoredSubscription => ({
  ...withTerms(row),
  contract: row.contract as AppPricingContract | null,
});

/** A merchant with all that we know of them at Shopify. */
export interface Billing {
  merchant: MerchantWithTerms;
  install: Install | null;
  /** Oldest first. */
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

export async function lockBilling(tx: Tx, merchantId: string): Promise<Billing> {
  await takeMerchantLock(tx, merchantId);
  return loadBilling(tx, merchantId);
}

/** The one whose terms apply now. It may be cancelled, and running out a paid period. */
export function subscriptionInForce(
  { merchant, subscriptions }: Billing,
  now: Date,
): StoredSubscription | undefined {
  const subscriptionId = agreementAt(merchant.agreements, now)?.subscriptionId;
  return subscriptions.find(({ id }) => id === subscriptionId);
}

/** The one that Shopify will go on billing: in force now, or waiting for a paid period to end. */
export function continuingSubscription({ merchant, subscriptions }: Billing): StoredSubscription | undefined {
  const subscriptionId = merchant.agreements.at(-1)?.subscriptionId;
  return subscriptions.find((subscription) => subscription.id === subscriptionId && isLive(subscription));
}

export function openOffer({ subscriptions }: Billing, now: Date): StoredSubscription | undefined {
  return subscriptions.findLast((subscription) => isOpenOffer(subscription, now));
}

export const trialEndOfSubscription = ({ createdAt, terms }: StoredSubscription): Date =>
  trialEndOf({ createdAt, trialDays: terms.trialDays });

/** What a subscription has paid for, at the price of its running period. Null once that period is over. */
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
