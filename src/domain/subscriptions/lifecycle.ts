import { lifecycle } from "@/domain/lifecycle";
import { HOUR_MS } from "@/domain/time";

/** Shopify's statuses, and two of ours for an offer that Shopify has not taken yet or never took. */
export type SubscriptionStatus =
  "creating" | "failed" | "pending" | "active" | "frozen" | "declined" | "expired" | "cancelled";

export type SubscriptionStep =
  "create" | "fail" | "approve" | "decline" | "lapse" | "withdraw" | "freeze" | "reopen" | "cancel";

/** What can happen next. Screens and actions ask it; a sync does not, since Shopify's word stands over any path. */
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

export const isLive = ({ status }: { status: SubscriptionStatus }): boolean =>
  subscriptionStatusAfter(status, "cancel") !== null;

export const OFFER_LASTS_MS = 48 * HOUR_MS;

/** Of a subscription or a one-time charge. */
export function lapsesAt({ createdAt }: { createdAt: Date }): Date {
  return new Date(createdAt.getTime() + OFFER_LASTS_MS);
}

/** An offer that we stand behind, and that the merchant can still approve. A private plan does not lapse. */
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
