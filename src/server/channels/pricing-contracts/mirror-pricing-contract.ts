// Updates Tallyhouse's subscriptions from a shop's App Pricing contract, as a step of the sync.

import { type AppPricingContract, allowanceOfMeter, FEE_METER } from "@/domain/app-pricing/contract";
import { changedValues, type LabelledValues } from "@/domain/labelled-values";
import { formatMoney, parseMoney } from "@/domain/money";
import type { EventType } from "@/domain/partner-events";
import { describeBaseFee } from "@/domain/plans/describe-terms";
import type { Terms } from "@/domain/plans/terms";
import { nearestMoney } from "@/domain/rounding";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { trialDaysLeft } from "@/domain/subscriptions/trial";
import { addDays, earliest } from "@/domain/time";
import {
  type Billing,
  type StoredSubscription,
  trialEndOfSubscription,
  withMerchant,
  withSubscription,
} from "@/server/accounts/merchants";
import {
  markCancelled,
  markMissing,
  mirrorSubscription,
  type ReportedSubscription,
} from "@/server/channels/subscriptions";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { switchBillingMode } from "./billing-mode";
import { confirmFromMeters } from "./confirm-reports";
import { cancelContractOperation } from "./operations";
import { subscriptionForContract } from "./subscription-for-contract";

/**
 * Converts a contract to the shape of a Billing API subscription, so that `mirrorSubscription` can store it.
 */
function toReportedSubscription(
  stored: StoredSubscription,
  contract: AppPricingContract,
  isFrozen: boolean,
  now: Date,
): ReportedSubscription {
  const { name, currency, baseFee, interval, discount, discountCyclesLeft, isOnTrial } = contract;
  const endsAt = new Date(contract.endsAt);
  // A trial's end is stored as a number of days from the subscription's creation, and a contract has no
  // creation date.
  const from = stored.contract ? stored.createdAt : now;
  const hadTrial = stored.contract && trialEndOfSubscription(stored) <= now;
  const trialDays = isOnTrial ? trialDaysLeft(endsAt, from) : hadTrial ? stored.terms.trialDays : 0;
  return {
    id: null,
    name,
    interval,
    trialDays,
    // Shopify drops a discount that has run out, but past periods still need it.
    discount: discount ?? (stored.contract && stored.discount),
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

function withMeters(terms: Terms, { meters }: AppPricingContract): Terms {
  const trialLimitOf = (handle: string) => terms.allowances.find(({ meter }) => meter === handle)?.trialLimit;
  const reported = meters
    .filter(({ handle }) => handle !== FEE_METER)
    .map((meter) => allowanceOfMeter(meter, trialLimitOf(meter.handle)));
  return {
    ...terms,
    allowances: [
      ...terms.allowances.filter(({ meter }) => reported.every((each) => each.meter !== meter)),
      ...reported,
    ],
  };
}

/** Marks an App Pricing subscription as cancelled, and writes that to the audit log. */
export async function endContract(
  tx: Tx,
  ctx: Context,
  { id, merchantId, name, contract }: StoredSubscription,
  reason?: string,
): Promise<StoredSubscription> {
  const now = ctx.clock.now();
  const endedAt = earliest([now, contract?.endsWithCycle ? new Date(contract.endsAt) : null]);
  const ended = await markCancelled(tx, id, { endedAt, isMissing: false });
  await audit(tx, ctx, {
    kind: "subscription.cancelled",
    summary: `${name} has ended at Shopify`,
    merchantId,
    subjectId: id,
    reason,
  });
  return ended;
}

/** Returns the type of the latest Partner event among `types`, since the subscription was approved. */
async function latestEventType(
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

/**
 * Whether anything confirms that a contract has ended: a scheduled end that has passed, a cancellation that
 * Tallyhouse sent, or a Partner event. An empty reply from Shopify is not proof by itself.
 */
async function isKnownToEnd(tx: Tx, subscription: StoredSubscription, now: Date): Promise<boolean> {
  const { id, merchantId, contract } = subscription;
  if (contract?.endsWithCycle && new Date(contract.endsAt) <= now) return true;
  if (
    await tx.operation.count({
      where: {
        merchantId,
        subjectId: id,
        kind: cancelContractOperation.name,
        status: { in: ["sending", "unknown", "succeeded"] },
      },
    })
  )
    return true;
  return (await latestEventType(tx, subscription, ["subscribed", "cancelled"], now)) === "cancelled";
}

function describeNextCycle(contract: AppPricingContract | null): LabelledValues {
  return {
    "Next cycle": contract?.endsWithCycle ? "Cancelled" : (contract?.pending?.name ?? "The same plan"),
  };
}

/**
 * Makes the merchant's subscriptions match the contract that Shopify reports, and returns the billing as
 * changed.
 */
export async function mirrorPricingContract(
  tx: Tx,
  ctx: Context,
  before: Billing,
  contract: AppPricingContract | null,
): Promise<Billing> {
  const now = ctx.clock.now();
  const { merchant } = before;
  const running = before.subscriptions.filter((each) => each.contract && isLive(each));
  let billing = before;
  if (!contract) {
    for (const each of running) {
      const written = (await isKnownToEnd(tx, each, now))
        ? await endContract(tx, ctx, each)
        : await markMissing(tx, each.id);
      billing = withSubscription(billing, written);
    }
    return billing;
  }

  billing = withMerchant(billing, await switchBillingMode(tx, ctx, merchant, "app_pricing"));
  const stored = await subscriptionForContract(tx, before, contract, now);
  const about = { merchantId: merchant.id, subjectId: stored.id };
  for (const other of running.filter(({ id }) => id !== stored.id))
    billing = withSubscription(billing, await endContract(tx, ctx, other));
  const reported = toReportedSubscription(
    stored,
    contract,
    (await latestEventType(tx, stored, ["frozen", "unfrozen"], now)) === "frozen",
    now,
  );
  const isMispriced =
    stored.status === "pending" &&
    formatMoney(reported.price) !== formatMoney(parseMoney(stored.terms.baseFee, stored.terms.currency));
  const mirrored = await mirrorSubscription(tx, ctx, merchant, stored, reported, {
    ...(isMispriced && {
      alert: `${stored.name} was entered at Shopify for ${formatMoney(reported.price)}, and was agreed at ${describeBaseFee(stored.terms)}.`,
    }),
    terms: withMeters(stored.terms, contract),
    contract,
    pricingHandle: contract.handle,
    ...(stored.contract?.discount &&
      !contract.discount && { discountEndsAt: earliest([stored.discountEndsAt, stored.periodEnd]) }),
  });
  const change = changedValues(describeNextCycle(stored.contract), describeNextCycle(contract));
  if (change)
    await audit(tx, ctx, {
      kind: "subscription.scheduled",
      summary: `What follows ${stored.name} has changed`,
      ...about,
      ...change,
    });
  await confirmFromMeters(tx, ctx, stored, contract);
  return withSubscription(billing, mirrored);
}
