// Updates a merchant's agreements, trial and periods from their subscriptions.

import { isDeepStrictEqual } from "node:util";
import { changedValues } from "@/domain/labelled-values";
import { agreementAt } from "@/domain/merchants/agreement";
import { alignCycle } from "@/domain/subscriptions/align-cycle";
import { type AgreementChanges, chooseSubscriptionInForce } from "@/domain/subscriptions/choose-in-force";
import { shopTrialEnd } from "@/domain/subscriptions/trial";
import { formatDay, later } from "@/domain/time";
import { hasAddOns, updateEntitlements } from "@/server/accounts/entitlements";
import {
  addAgreement,
  amendAgreement,
  type Billing,
  describeAgreement,
  dropAgreements,
  endAgreement,
  recheckCapSoon,
  type StoredAgreement,
  type StoredSubscription,
  setBillingDates,
  trialEndOfSubscription,
  withAgreement,
  withMerchant,
  withoutAgreements,
} from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";

function agreementFields(subscription: StoredSubscription) {
  const { name: planName, planId, terms, discount, discountEndsAt, test, addOns } = subscription;
  return {
    planName,
    planId,
    terms,
    discount,
    discountEndsAt,
    test,
    addOns,
    shopifyMeters: subscription.contract?.meters.map(({ handle }) => handle) ?? [],
    trialEndsAt: terms.trialDays > 0 ? trialEndOfSubscription(subscription) : null,
  };
}

/** Sets or clears the end of the agreement that is in force now. */
async function endCurrentAgreement(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  current: StoredAgreement | undefined,
  { chosen, currentEndsAt }: AgreementChanges<StoredSubscription>,
): Promise<Billing> {
  if (!current || currentEndsAt === undefined) return billing;
  const endsAt = currentEndsAt && later(currentEndsAt, current.effectiveFrom);
  const ended = await endAgreement(tx, current.id, endsAt);
  if (!chosen && endsAt)
    await audit(tx, ctx, {
      kind: "terms.ended",
      summary: `${current.planName} ends on ${formatDay(endsAt)}, with no plan to follow`,
      merchantId: billing.merchant.id,
    });
  return withAgreement(billing, ended);
}

/** Gives the chosen subscription an agreement, or updates the one that it has. */
async function saveAgreementForChosen(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  current: StoredAgreement | undefined,
  { chosen, startsAt }: AgreementChanges<StoredSubscription>,
): Promise<Billing> {
  if (!chosen) return billing;
  const { id: merchantId, agreements } = billing.merchant;
  const fields = agreementFields(chosen);
  const data = { ...fields, discount: fields.discount ?? Prisma.DbNull };
  if (startsAt) {
    const added = await addAgreement(tx, {
      ...data,
      merchantId,
      subscriptionId: chosen.id,
      effectiveFrom: startsAt,
    });
    const after = describeAgreement(fields);
    await audit(tx, ctx, {
      kind: "terms.agreed",
      summary: `${chosen.name} is in force from ${formatDay(startsAt)}`,
      merchantId,
      subjectId: chosen.id,
      ...(current ? changedValues(describeAgreement(current), after) : { after }),
    });
    return withAgreement(billing, added);
  }
  // A higher cap or a longer trial changes the agreement that is running.
  const running = agreements.findLast(({ subscriptionId }) => subscriptionId === chosen.id);
  if (!running || isDeepStrictEqual(running, { ...running, ...fields })) return billing;
  const amended = await amendAgreement(tx, running.id, data);
  return withMerchant(withAgreement(billing, amended), await recheckCapSoon(tx, merchantId));
}

/**
 * Updates the merchant's billing dates, period anchors and trial from their agreements and Shopify's cycle.
 */
async function updateBillingDates(
  tx: Tx,
  billing: Billing,
  chosen: StoredSubscription | undefined,
  now: Date,
): Promise<Billing> {
  const { id, agreements, ...known } = billing.merchant;
  const isInForce = chosen !== undefined && agreementAt(agreements, now)?.subscriptionId === chosen.id;
  const [first] = agreements;
  if (!first) return billing;
  const cycle = isInForce &&
    chosen.periodEnd && {
      ...chosen,
      periodEnd: chosen.periodEnd,
      trialEndsAt: trialEndOfSubscription(chosen),
    };
  const anchors = cycle ? alignCycle(known.anchors, cycle, now) : known.anchors;
  const dates = {
    billingStartsAt:
      known.billingStartsAt && known.billingStartsAt < first.effectiveFrom
        ? known.billingStartsAt
        : first.effectiveFrom,
    billingEndsAt: agreements.at(-1)?.endsAt ?? null,
    // A frozen subscription has no cycle dates, so the first agreement's start may have to serve as the
    // anchor.
    anchors: anchors.length > 0 ? anchors : [first.effectiveFrom],
    trialEndsAt: isInForce
      ? shopTrialEnd(known.trialEndsAt, { createdAt: chosen.createdAt, trialDays: chosen.terms.trialDays })
      : known.trialEndsAt,
  };
  if (isDeepStrictEqual(known, { ...known, ...dates })) return billing;
  return withMerchant(billing, await setBillingDates(tx, id, dates));
}

/**
 * Chooses the subscription that is in force, and updates the merchant's agreements, dates and add-ons to
 * match. Returns the choice and the billing as changed. Call it under the merchant's lock, after their
 * subscriptions have changed.
 */
export async function updateAgreementsFromSubscriptions(
  tx: Tx,
  ctx: Context,
  before: Billing,
): Promise<{ billing: Billing; choice: AgreementChanges<StoredSubscription> }> {
  const now = ctx.clock.now();
  const { merchant, subscriptions } = before;
  const choice = chooseSubscriptionInForce(subscriptions, merchant.agreements, now);
  const current = agreementAt(merchant.agreements, now);

  await dropAgreements(tx, ctx, merchant.id, choice.dropped);
  let billing = withoutAgreements(before, choice.dropped);
  billing = await endCurrentAgreement(tx, ctx, billing, current, choice);
  billing = await saveAgreementForChosen(tx, ctx, billing, current, choice);
  billing = await updateBillingDates(tx, billing, choice.chosen, now);
  if (hasAddOns(subscriptions)) await updateEntitlements(tx, ctx, billing);
  return { billing, choice };
}
