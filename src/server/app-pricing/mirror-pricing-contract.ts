// Copies a shop's App Pricing contract onto our subscriptions, within the one sync.

import type { Contract } from "@/domain/app-pricing/contract";
import { allowanceOfMeter, FEE_METER } from "@/domain/app-pricing/contract";
import type { Facts } from "@/domain/facts";
import { difference } from "@/domain/facts";
import { formatMoney, parseMoney } from "@/domain/money";
import type { EventType } from "@/domain/partner-events";
import { describeBaseFee } from "@/domain/plans/describe-terms";
import type { Terms } from "@/domain/plans/terms";
import { nearestMoney } from "@/domain/rounding";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { trialDaysLeft } from "@/domain/subscriptions/trial";
import { addDays, earliest } from "@/domain/time";
import { partnerFor } from "@/server/partner/partner-for";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { record } from "@/server/platform/ledger";
import type { Billing, StoredSubscription } from "@/server/subscriptions/load-billing";
import { trialEndOfSubscription } from "@/server/subscriptions/load-billing";
import type { Reported } from "@/server/subscriptions/mirror-subscriptions";
import { mirrorOne } from "@/server/subscriptions/mirror-subscriptions";
import type { ShopBilling } from "@/shopify/admin/queries";
import type { ShopifySubscription } from "@/shopify/admin/shapes";
import { ShopifyFault } from "@/shopify/errors";
import { readContract } from "@/shopify/partner/contract";
import { switchMode, usesAppPricing } from "./billing-mode";
import { confirmFromMeters } from "./confirm-reports";
import { cancelPricing } from "./operations";
import { subscriptionFor } from "./subscription-for";

/** Undefined where Shopify was not asked. Null is its answer that there is none, which alone ends nothing. */
export async function readContractIfAny(
  ctx: Context,
  { merchant, subscriptions }: Billing,
  { shop, subscriptions: inAdmin }: ShopBilling,
): Promise<Contract | null | undefined> {
  if (merchant.billingMode === "billing_api") {
    const isOnBillingApi = inAdmin.some(
      (theirs) =>
        (theirs.currentPeriodEnd || theirs.status === "frozen") &&
        subscriptions.some(({ shopifyId }) => shopifyId === theirs.id),
    );
    if (isOnBillingApi || !(await usesAppPricing(ctx.db))) return undefined;
  }
  // What the Partner API answers says nothing about the shop or its token.
  return Promise.resolve()
    .then(() => readContract(partnerFor(ctx), shop.id))
    .catch((error: unknown) =>
      Promise.reject(
        error instanceof ShopifyFault
          ? new ShopifyFault("unavailable", `App Pricing could not be read. ${error.message}`)
          : error,
      ),
    );
}

/** The Admin API may go on listing a migrated subscription, or show the contract as one of its own. */
export function besideContract(
  { subscriptions }: Billing,
  reported: readonly ShopifySubscription[],
  contract: Contract | null | undefined,
): ShopifySubscription[] {
  const contracts = [contract, ...subscriptions.map((each) => each.contract)].filter(Boolean);
  return reported.flatMap((theirs) => {
    if (contracts.some((each) => each?.legacyId === theirs.id)) return { ...theirs, status: "cancelled" };
    const isKnown = subscriptions.some(({ shopifyId }) => shopifyId === theirs.id);
    return contract && isLive(theirs) && !isKnown ? [] : theirs;
  });
}

function reportOf(ours: StoredSubscription, contract: Contract, isFrozen: boolean, now: Date): Reported {
  const { name, currency, baseFee, interval, discount, discountCyclesLeft, isOnTrial } = contract;
  const endsAt = new Date(contract.endsAt);
  // A trial's end is kept as days from the subscription's creation, which Shopify does not give here.
  const from = ours.contract ? ours.createdAt : now;
  const hadTrial = ours.contract && trialEndOfSubscription(ours) <= now;
  const trialDays = isOnTrial ? trialDaysLeft(endsAt, from) : hadTrial ? ours.terms.trialDays : 0;
  return {
    id: null,
    name,
    interval,
    trialDays,
    // Shopify drops a discount that has run out, and the past still needs it.
    discount: discount ?? (ours.contract && ours.discount),
    status: isFrozen ? "frozen" : "active",
    test: false,
    returnUrl: "",
    usage: null,
    createdAt: isOnTrial ? addDays(endsAt, -trialDays) : from,
    currentPeriodEnd: endsAt,
    price: nearestMoney(baseFee, currency),
    discountIntervalsLeft: discountCyclesLeft,
  };
}

function withMeters(terms: Terms, { meters }: Contract): Terms {
  const trialLimitOf = (handle: string) => terms.allowances.find(({ meter }) => meter === handle)?.trialLimit;
  const theirs = meters
    .filter(({ handle }) => handle !== FEE_METER)
    .map((meter) => allowanceOfMeter(meter, trialLimitOf(meter.handle)));
  return {
    ...terms,
    allowances: [
      ...terms.allowances.filter(({ meter }) => theirs.every((each) => each.meter !== meter)),
      ...theirs,
    ],
  };
}

export async function endContract(
  tx: Tx,
  ctx: Context,
  { id, merchantId, name, contract }: StoredSubscription,
  reason?: string,
): Promise<void> {
  const now = ctx.clock.now();
  const endedAt = earliest([now, contract?.endsWithCycle ? new Date(contract.endsAt) : null]);
  await tx.subscription.update({ where: { id }, data: { status: "cancelled", endedAt, isMissing: false } });
  await record(tx, ctx, {
    kind: "subscription.cancelled",
    summary: `${name} has ended at Shopify`,
    merchantId,
    subjectId: id,
    reason,
  });
}

/** Which of these Shopify's log has said last, since a subscription began. */
async function latestEvent(
  tx: Tx,
  { merchantId, approvedAt }: StoredSubscription,
  types: EventType[],
  now: Date,
): Promise<string | undefined> {
  const latest = await tx.partnerEvent.findFirst({
    where: { merchantId, type: { in: types }, occurredAt: { gte: approvedAt ?? now } },
    orderBy: [{ occurredAt: "desc" }, { type: "desc" }],
  });
  return latest?.type;
}

/** An empty answer is believed only with something else that says so. */
async function isKnownToEnd(tx: Tx, subscription: StoredSubscription, now: Date): Promise<boolean> {
  const { id, merchantId, contract } = subscription;
  if (contract?.endsWithCycle && new Date(contract.endsAt) <= now) return true;
  if (
    await tx.operation.count({
      where: {
        merchantId,
        subjectId: id,
        kind: cancelPricing.name,
        status: { in: ["sending", "unknown", "succeeded"] },
      },
    })
  )
    return true;
  return (await latestEvent(tx, subscription, ["subscribed", "cancelled"], now)) === "cancelled";
}

function plansAhead(contract: Contract | null): Facts {
  return {
    "Next cycle": contract?.endsWithCycle ? "Cancelled" : (contract?.pending?.name ?? "The same plan"),
  };
}

export async function mirrorContract(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  contract: Contract | null,
): Promise<void> {
  const now = ctx.clock.now();
  const { merchant } = billing;
  const running = billing.subscriptions.filter((each) => each.contract && isLive(each));
  if (!contract) {
    for (const each of running)
      await ((await isKnownToEnd(tx, each, now))
        ? endContract(tx, ctx, each)
        : tx.subscription.update({ where: { id: each.id }, data: { isMissing: true } }));
    return;
  }
  await switchMode(tx, ctx, merchant, "app_pricing");
  const ours = await subscriptionFor(tx, billing, contract, now);
  const about = { merchantId: merchant.id, subjectId: ours.id };
  for (const other of running.filter(({ id }) => id !== ours.id)) await endContract(tx, ctx, other);
  const theirs = reportOf(
    ours,
    contract,
    (await latestEvent(tx, ours, ["frozen", "unfrozen"], now)) === "frozen",
    now,
  );
  if (
    ours.status === "pending" &&
    formatMoney(theirs.price) !== formatMoney(parseMoney(ours.terms.baseFee, ours.terms.currency))
  )
    ours.alert = `${ours.name} was entered at Shopify for ${formatMoney(theirs.price)}, and was agreed at ${describeBaseFee(ours.terms)}.`;
  await mirrorOne(tx, ctx, merchant, ours, theirs, {
    terms: withMeters(ours.terms, contract),
    contract,
    pricingHandle: contract.handle,
    ...(ours.contract?.discount &&
      !contract.discount && { discountEndsAt: earliest([ours.discountEndsAt, ours.periodEnd]) }),
  });
  const change = difference(plansAhead(ours.contract), plansAhead(contract));
  if (change)
    await record(tx, ctx, {
      kind: "subscription.scheduled",
      summary: `What follows ${ours.name} has changed`,
      ...about,
      ...change,
    });
  await confirmFromMeters(tx, ctx, ours, contract);
}
