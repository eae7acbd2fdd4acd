import { lifecycle } from "@/domain/lifecycle";
import { HOUR_MS } from "@/domain/time";

/**
 * Shopify's subscription statuses, plus "creating" and "failed" for an offer that Shopify has not yet
 * accepted or never accepted.
 */
export type SubscriptionStatus =
  "creating" | "failed" | "pending" | "active" | "frozen" | "declined" | "expired" | "cancelled";

export type SubscriptionStep =
  "create" | "fail" | "approve" | "decline" | "lapse" | "withdraw" | "freeze" | "reopen" | "cancel";

/**
 * Returns a subscription's status after a step, or null if the step is not allowed. Screens and actions
 * follow these rules. A sync does not, because the status that Shopify reports always wins.
 */
const subscriptionStatusAfter = lifecycle<SubscriptionStatus, SubscriptionStep>({
  creating: { create: "pending", fail: "failed" },
  pending: { approve: "active", decline: "declined", lapse: "expired", withdraw: "cancelled" },
  active: { freeze: "frozen", cancel: "cancelled" },
  frozen: { reopen: "active", cancel: "cancelled" },
  failed: {},
  declined: {},
  expired: {},
  cancelled: {},
});

/** Whether a subscription is active or frozen. */
export const isLive = ({ status }: { status: SubscriptionStatus }): boolean =>
  subscriptionStatusAfter(status, "cancel") !== null;

export const OFFER_LIFETIME_MS = 48 * HOUR_MS;

/** Returns when an unapproved subscription or one-time charge expires. */
export function lapsesAt({ createdAt }: { createdAt: Date }): Date {
  return new Date(createdAt.getTime() + OFFER_LIFETIME_MS);
}

/**
 * Whether the merchant can still approve an offer, and Tallyhouse has not withdrawn it. An offer of an App
 * Pricing private plan never expires.
 */
export function isOpenOffer(
  offer: {
    status: SubscriptionStatus;
    createdAt: Date;
    withdrawnAt: Date | null;
    pricingHandle?: string | null;
  },
  now: Date,
): boolean {
  return (
    subscriptionStatusAfter(offer.status, "withdraw") !== null &&
    !offer.withdrawnAt &&
    (Boolean(offer.pricingHandle) || now < lapsesAt(offer))
  );
}
