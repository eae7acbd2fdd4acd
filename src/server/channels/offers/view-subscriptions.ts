import Big from "big.js";
import { privatePlanEntries } from "@/domain/app-pricing/private-plan";
import type { ConnectionState } from "@/domain/connection";
import type { LabelledValues } from "@/domain/labelled-values";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import {
  continuingSubscription,
  loadBilling,
  openOffer,
  type StoredSubscription,
  subscriptionInForce,
} from "@/server/accounts/merchants";
import { picksPlanAtShopify } from "@/server/channels/pricing-contracts";
import { raiseCapOperation } from "@/server/channels/subscriptions";
import { unsettledOperations } from "@/server/gateway/operations";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { fullTrialDays } from "./extend-trial";

export interface CapRequest {
  amount: string;
  confirmationUrl: string;
}

export interface SubscriptionsView {
  /** Null for a merchant who has never been connected. It never holds the token. */
  connection: {
    state: ConnectionState;
    detail: string | null;
    syncedAt: Date | null;
    currency: string | null;
    isDevelopment: boolean;
  } | null;
  inForce: StoredSubscription | null;
  continuing: StoredSubscription | null;
  offer: StoredSubscription | null;
  capRequest: CapRequest | null;
  /** Newest first. */
  all: StoredSubscription[];
  unsettledOperations: number;
  fullTrialDays: number;
  /** Whether the merchant's next plan must be a private plan of App Pricing. */
  picksAtShopify: boolean;
  /** What to enter in the Partner Dashboard for the pending private plan, if there is one. */
  privatePlan: LabelledValues | null;
}

/**
 * Returns the request for a higher cap that the merchant has yet to approve, if any. Shopify does not say how
 * long its link works, so it is shown for as long as an offer stays open.
 */
async function openCapRequest(
  db: Tx,
  subscription: StoredSubscription | undefined,
  now: Date,
): Promise<CapRequest | null> {
  if (!subscription?.terms.cap) return null;
  const where = {
    merchantId: subscription.merchantId,
    subjectId: subscription.id,
    kind: raiseCapOperation.name,
    status: "succeeded",
  } as const;
  const latest = await db.operation.findFirst({ where, orderBy: { id: "desc" } });
  if (!latest?.confirmationUrl || lapsesAt(latest) <= now) return null;
  const { amount } = raiseCapOperation.input.parse(latest.input);
  return new Big(amount).gt(subscription.terms.cap.amount)
    ? { amount, confirmationUrl: latest.confirmationUrl }
    : null;
}

/**
 * Loads a merchant's subscriptions for their page. It reads only the database, so it works while Shopify is
 * down.
 */
export async function viewSubscriptions(services: Services, merchantId: string): Promise<SubscriptionsView> {
  const { db, clock } = services;
  const now = clock.now();
  const billing = await loadBilling(db, merchantId);
  const { install, merchant } = billing;
  const offer = openOffer(billing, now) ?? null;
  return {
    connection: install && {
      state: install.state,
      detail: install.stateDetail,
      syncedAt: install.syncedAt,
      currency: install.currency,
      isDevelopment: install.isDevelopment,
    },
    inForce: subscriptionInForce(billing, now) ?? null,
    continuing: continuingSubscription(billing) ?? null,
    offer,
    picksAtShopify: await picksPlanAtShopify(db, merchant),
    privatePlan: offer?.pricingHandle ? privatePlanEntries(merchant.domain, offer) : null,
    capRequest: await openCapRequest(db, continuingSubscription(billing), now),
    all: billing.subscriptions.toReversed(),
    unsettledOperations: await db.operation.count({
      where: { merchantId, ...unsettledOperations(services) },
    }),
    fullTrialDays: await fullTrialDays(db, billing),
  };
}
