// Copies a shop's App Pricing contract onto our subscriptions, within the one sync.

import type { Contract } from "@/domain/app-pricing/contract";
import { allowanceOfMeter, FEE_METER } from "@/domain/app-pricing/contract";
import type { Facts } from "@/domain/facts";
import { difference } from "@/domain/facts";
import { formatMoney, parseMoney } from "@/domain/money";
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
import { adoption, withShopifyTerms } from "@/server/subscriptions/adopt-subscription";
import type { Billing, StoredSubscription } from "@/server/subscriptions/load-billing";
import { asSubscription, trialEndOfSubscription } from "@/server/subscriptions/load-billing";
import type { Reported } from "@/server/subscriptions/mirror-subscriptions";
import { mirrorOne } from "@/server/subscriptions/mirror-subscriptions";
import type { ShopBilling } from "@/shopify/admin/queries";
import type { ShopifySubscription } from "@/shopify/admin/shapes";
import { ShopifyFault } from "@/shopify/errors";
import { readContract } from "@/shopify/partner/contract";
import { switchMode, usesAppPricing } from "./billing-mode";
import { confirmFromMeters } from "./confirm-reports";
import { cancelPricing } from "./operations";

/** Undefined where Shopify was not asked. Null is its answer that there is none, which alone ends nothing. */
export async function readContractIfAny(
  ctx: Context,
  { merchant, subscriptions }: Billing,
  { shop, subscriptions: inAdmin }: ShopBilling,
): Promise<Contract | null | undefined> {
  if (merchant.billingMode === "billing_api") {
    const isOnBillingApi = inAdmin.some(
      (theirs) => isLive(theirs) && subscriptions.some(({ shopifyId }) => shopifyId === theirs.id),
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

function reportOf(ours: StoredSubscription, contract: Contract, now: Date): Reported {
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
    discount,
    trialDays,
    status: "active",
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

/** The private plan that awaited it, else the terms that it was migrated from, else the plan of its name. */
async function subscriptionFor(
  tx: Tx,
  { merchant, subscriptions }: Billing,
  contract: Contract,
  now: Date,
): Promise<StoredSubscription> {
  const { handle, name, currency, baseFee, interval, legacyId } = contract;
  const known = subscriptions.findLast((each) =>
    isLive(each)
      ? each.pricingHandle === handle
      : each.status === "pending" &&
        each.pricingHandle &&
        (each.pricingHandle === handle || each.name === name),
  );
  if (known) return known;
  const isFirst = !subscriptions.some((each) => each.contract?.legacyId === legacyId);
  const legacy = subscriptions.find(
    ({ shopifyId, terms }) => isFirst && legacyId && shopifyId === legacyId && terms.currency === currency,
  );
  const theirs = {
    id: null,
    name,
    interval,
    test: false,
    createdAt: now,
    trialDays: 0,
    usage: null,
    price: nearestMoney(baseFee, currency),
  };
  const adopted = await adoption(tx, merchant.id, theirs);
  const inherited = legacy && {
    terms: withShopifyTerms(legacy.terms, theirs),
    planId: legacy.planId,
    isCustom: legacy.isCustom,
  };
  return asSubscription(
    await tx.subscription.create({
      data: { ...adopted, ...inherited, replacement: "immediately", pricingHandle: handle },
    }),
  );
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

/** An empty answer is believed only with something else that says so. */
async function isKnownToEnd(
  tx: Tx,
  { id, merchantId, contract, approvedAt }: StoredSubscription,
  now: Date,
): Promise<boolean> {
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
  const latest = await tx.partnerEvent.findFirst({
    where: { merchantId, type: { in: ["subscribed", "cancelled"] }, occurredAt: { gte: approvedAt ?? now } },
    orderBy: [{ occurredAt: "desc" }, { type: "desc" }],
  });
  return latest?.type === "cancelled";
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
  const theirs = reportOf(ours, contract, now);
  if (
    ours.status === "pending" &&
    formatMoney(theirs.price) !== formatMoney(parseMoney(ours.terms.baseFee, ours.terms.currency))
  )
    ours.alert = `${ours.name} was entered at Shopify for ${formatMoney(theirs.price)}, and was agreed at ${describeBaseFee(ours.terms)}.`;
  await mirrorOne(tx, ctx, merchant, ours, theirs, {
    terms: withMeters(ours.terms, contract),
    contract,
    pricingHandle: contract.handle,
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
