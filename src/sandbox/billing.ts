// Shopify's billing of a subscription. It shares no code with src/domain, so that each checks the other.

import Big from "big.js";
import { logEvent, payBill, rounded } from "./partner/earnings";
import type { EventCharge, SaleType } from "./partner/state";
import { DAY, gid, type Status, type Subscription, type Visit } from "./state";
import { announcePurchase, announceSubscription } from "./webhooks";

const APPROVAL_WINDOW = 2 * DAY;

export const isRunning = ({ status }: Subscription): boolean => status === "ACTIVE" || status === "FROZEN";
export const trialEnd = ({ createdAt, trialDays }: Subscription): number => createdAt + trialDays * DAY;
const isAnnual = ({ recurring }: Subscription): boolean => recurring?.interval === "ANNUAL";

function intervalsOn(subscription: Subscription, time: number, count: number): number {
  if (!isAnnual(subscription)) return time + count * 30 * DAY;
  const date = new Date(time);
  return date.setUTCFullYear(date.getUTCFullYear() + count);
}

export function priceAfterDiscount({ recurring, currency }: Subscription): Big {
  const price = new Big(recurring?.price ?? 0);
  const discount = recurring?.discount;
  return price.minus(rounded(new Big(discount?.amount ?? price.times(discount?.percentage ?? 0)), currency));
}

/** Returns the price of the interval that is starting, and uses up one interval of any discount. */
function takePrice(subscription: Subscription): Big {
  const discount = subscription.recurring?.discount;
  if (discount?.left === 0) return new Big(subscription.recurring?.price ?? 0);
  if (discount?.left) discount.left--;
  return priceAfterDiscount(subscription);
}

const CHARGE_EVENTS: Record<SaleType, string> = {
  AppSubscriptionSale: "CHARGE_RECURRING",
  AppUsageSale: "USAGE_CHARGE_APPLIED",
  AppOneTimeSale: "ONE_TIME_CHARGE_ACTIVATED",
};

/** Adds a line to the shop's bill. A negative amount is Shopify's own proration. */
export function bill(
  visit: Visit,
  type: SaleType,
  { id, name, amount, currency, test, quantity }: EventCharge,
): void {
  const due = rounded(new Big(amount), currency);
  if (due.gt(0))
    logEvent(visit, CHARGE_EVENTS[type], { id, name, amount: due.toFixed(), currency, test, quantity });
  if (test || due.eq(0)) return;
  const unpaid = { type: due.gt(0) ? type : ("AppSaleAdjustment" as const), chargeId: id };
  visit.shop.bill.push({ at: visit.now, description: name, amount: due.toFixed(), currency, unpaid });
}

function chargeOf({ id, name, currency, test }: Subscription, amount: Big, detail = ""): EventCharge {
  return { id: gid("AppSubscription", id), name: name + detail, amount: amount.toFixed(), currency, test };
}

export function setStatus(visit: Visit, subscription: Subscription, status: Status): void {
  const event = {
    ACTIVE: subscription.status === "FROZEN" ? "UNFROZEN" : "ACTIVATED",
    FROZEN: "FROZEN",
    CANCELLED: "CANCELED",
  };
  if (status === "ACTIVE" || status === "FROZEN" || status === "CANCELLED")
    logEvent(
      visit,
      `SUBSCRIPTION_CHARGE_${event[status]}`,
      chargeOf(subscription, priceAfterDiscount(subscription)),
    );
  subscription.status = status;
  announceSubscription(visit, subscription);
}

function startPeriod(visit: Visit, subscription: Subscription): void {
  const price = takePrice(subscription);
  bill(visit, "AppSubscriptionSale", chargeOf(subscription, price));
  subscription.paid = price.toFixed();
  subscription.periodEnd = intervalsOn(subscription, visit.now, 1);
  if (subscription.usage) subscription.usage.used = "0";
}

/** Returns the share of an amount that belongs to the remaining days of the period. */
function forDaysLeft(amount: Big, subscription: Subscription, now: number): Big {
  const end = subscription.periodEnd ?? now;
  return amount
    .times(Math.round((end - now) / DAY))
    .div(Math.round((end - intervalsOn(subscription, end, -1)) / DAY));
}

export function creditUnused(visit: Visit, subscription: Subscription): void {
  const unused = forDaysLeft(new Big(subscription.paid), subscription, visit.now);
  bill(visit, "AppSubscriptionSale", chargeOf(subscription, unused.neg(), ", unused days"));
  subscription.paid = "0";
}

function waitsForPeriodEnd(old: Subscription, next: Subscription): boolean {
  if (next.replacement === "APPLY_IMMEDIATELY" || old.currency !== next.currency) return false;
  if (next.replacement === "APPLY_ON_NEXT_BILLING_CYCLE") return true;
  const [before, after] = [old, next].map(({ recurring }) => new Big(recurring?.price ?? 0)) as [Big, Big];
  if (isAnnual(old) && (!isAnnual(next) || after.lt(before))) return true;
  const isSame =
    before.eq(after) &&
    isAnnual(old) === isAnnual(next) &&
    old.usage?.cap === next.usage?.cap &&
    old.usage?.terms === next.usage?.terms;
  const [was, is] = [old.recurring?.discount, next.recurring?.discount];
  return isSame && (was?.amount !== is?.amount || was?.percentage !== is?.percentage);
}

/** Activates a subscription that the merchant has approved. */
export function activate(visit: Visit, next: Subscription): void {
  const { shop, now } = visit;
  const running = shop.subscriptions.filter(isRunning);
  // A period that was paid for counts even if an uninstall has cancelled its subscription.
  const stillPaid =
    running[0] &&
    shop.subscriptions.findLast(({ isReplaced, periodEnd }) => isReplaced && (periodEnd ?? 0) > now);
  const old =
    stillPaid ??
    running[0] ??
    shop.subscriptions.findLast(({ paid, periodEnd }) => paid !== "0" && (periodEnd ?? 0) > now);
  const isDeferred = old !== undefined && running.length > 0 && waitsForPeriodEnd(old, next);
  if (old) old.isReplaced = isDeferred;

  if (isDeferred) {
    next.periodEnd = old.periodEnd;
  } else if (
    old &&
    trialEnd(old) <= now &&
    trialEnd(next) <= now &&
    old.currency === next.currency &&
    isAnnual(old) === isAnnual(next)
  ) {
    const price = takePrice(next);
    const difference = forDaysLeft(price.minus(old.paid), old, now);
    bill(
      visit,
      "AppSubscriptionSale",
      chargeOf(difference.lt(0) ? old : next, difference, ", for the days left"),
    );
    Object.assign(next, { periodEnd: old.periodEnd, paid: price.toFixed() });
    if (next.usage && old.usage) next.usage.used = old.usage.used;
    old.paid = "0";
  } else {
    if (old && running.length > 0) creditUnused(visit, old);
    if (trialEnd(next) > now) next.periodEnd = trialEnd(next);
    else startPeriod(visit, next);
  }

  for (const other of running) {
    if (!(other.isReplaced && shop.keepsOldSideActive)) setStatus(visit, other, "CANCELLED");
  }
  setStatus(visit, next, "ACTIVE");
}

/** Lets time pass: offers lapse, and periods renew without a webhook. */
export function catchUp(visit: Visit): void {
  const { shop, now } = visit;
  const hasLapsed = ({ status, createdAt }: { status: Status; createdAt: number }) =>
    status === "PENDING" && createdAt + APPROVAL_WINDOW <= now;
  for (const purchase of shop.purchases.filter(hasLapsed)) {
    purchase.status = "EXPIRED";
    announcePurchase(visit, purchase);
  }
  for (const subscription of shop.subscriptions) {
    if (hasLapsed(subscription)) setStatus(visit, subscription, "EXPIRED");
    while (
      subscription.status === "ACTIVE" &&
      subscription.periodEnd !== null &&
      subscription.periodEnd <= now
    ) {
      if (subscription.isReplaced) setStatus(visit, subscription, "CANCELLED");
      else startPeriod({ shop, now: subscription.periodEnd }, subscription);
    }
  }
  payBill(visit);
}

/**
 * Freezes or unfreezes a shop's subscriptions. A frozen shop is not billed, and its cycle keeps its dates.
 */
export function setFrozen(visit: Visit, isFrozen: boolean): void {
  for (const subscription of visit.shop.subscriptions.filter(
    ({ status }) => status === (isFrozen ? "ACTIVE" : "FROZEN"),
  )) {
    while (subscription.periodEnd !== null && subscription.periodEnd <= visit.now)
      subscription.periodEnd = intervalsOn(subscription, subscription.periodEnd, 1);
    setStatus(visit, subscription, isFrozen ? "FROZEN" : "ACTIVE");
  }
}
