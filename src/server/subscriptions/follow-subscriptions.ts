// Makes a merchant's agreements, trial and periods follow their subscriptions.

import { isDeepStrictEqual } from "node:util";
import { difference } from "@/domain/facts";
import { agreementAt } from "@/domain/plans/agreement";
import { alignCycle } from "@/domain/subscriptions/align-cycle";
import { type Choice, chooseInForce } from "@/domain/subscriptions/choose-in-force";
import { describeOffer } from "@/domain/subscriptions/offer";
import { shopTrialEnd } from "@/domain/subscriptions/trial";
import { formatDay, later } from "@/domain/time";
import { followEntitlements } from "@/server/add-ons/follow-entitlements";
import { hasAddOns } from "@/server/add-ons/stored-entitlement";
import { loadMerchant, type MerchantWithTerms, type StoredAgreement } from "@/server/merchants/get-merchant";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { Prisma } from "@/server/platform/generated/client";
import { record } from "@/server/platform/ledger";
import { loadBilling, type StoredSubscription, trialEndOfSubscription } from "./load-billing";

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

export function describeAgreement({
  planName: name,
  terms,
  discount = null,
  test = false,
  addOns,
}: Omit<StoredAgreement, "id" | "subscriptionId" | "effectiveFrom">) {
  return describeOffer({ name, terms, discount, test, addOns });
}

async function writeAgreements(
  tx: Tx,
  ctx: Context,
  { id: merchantId, agreements }: MerchantWithTerms,
  choice: Choice<StoredSubscription>,
): Promise<void> {
  const { chosen, startsAt, currentEndsAt, dropped } = choice;
  const current = agreementAt(agreements, ctx.clock.now());
  for (const { id, planName } of dropped) {
    await tx.agreement.delete({ where: { id } });
    await record(tx, ctx, {
      kind: "terms.dropped",
      summary: `${planName} will no longer take over`,
      merchantId,
    });
  }
  if (current && currentEndsAt !== undefined) {
    const endsAt = currentEndsAt && later(currentEndsAt, current.effectiveFrom);
    await tx.agreement.update({ where: { id: current.id }, data: { endsAt } });
    if (!chosen && endsAt)
      await record(tx, ctx, {
        kind: "terms.ended",
        summary: `${current.planName} ends on ${formatDay(endsAt)}, with no plan to follow`,
        merchantId,
      });
  }
  if (!chosen) return;

  const fields = agreementFields(chosen);
  const data = { ...fields, discount: fields.discount ?? Prisma.DbNull };
  if (startsAt) {
    await tx.agreement.create({
      data: { ...data, merchantId, subscriptionId: chosen.id, effectiveFrom: startsAt },
    });
    const after = describeAgreement(fields);
    const summary = `${chosen.name} is in force from ${formatDay(startsAt)}`;
    await record(tx, ctx, {
      kind: "terms.agreed",
      summary,
      merchantId,
      subjectId: chosen.id,
      ...(current ? difference(describeAgreement(current), after) : { after }),
    });
    return;
  }
  // A higher cap or a longer trial changes the agreement that is running.
  const running = agreements.findLast(({ subscriptionId }) => subscriptionId === chosen.id);
  if (!running || isDeepStrictEqual(running, { ...running, ...fields })) return;
  await tx.agreement.update({ where: { id: running.id }, data });
  await tx.merchant.update({ where: { id: merchantId }, data: { isNearCap: false, closeDueAt: null } });
}

async function writeDates(
  tx: Tx,
  { id, agreements, ...known }: MerchantWithTerms,
  chosen: StoredSubscription | undefined,
  now: Date,
): Promise<void> {
  const isInForce = chosen !== undefined && agreementAt(agreements, now)?.subscriptionId === chosen.id;
  const [first] = agreements;
  if (!first) return;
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
    // A frozen subscription does not say where its cycle stands.
    anchors: anchors.length > 0 ? anchors : [first.effectiveFrom],
    trialEndsAt: isInForce
      ? shopTrialEnd(known.trialEndsAt, { createdAt: chosen.createdAt, trialDays: chosen.terms.trialDays })
      : known.trialEndsAt,
  };
  if (!isDeepStrictEqual(known, { ...known, ...dates }))
    await tx.merchant.update({ where: { id }, data: { ...dates, closeDueAt: null } });
}

/** Call it under the merchant's lock, after their subscriptions have changed. */
export async function followSubscriptions(
  tx: Tx,
  ctx: Context,
  merchantId: string,
): Promise<Choice<StoredSubscription>> {
  const now = ctx.clock.now();
  const { merchant, subscriptions } = await loadBilling(tx, merchantId);
  const choice = chooseInForce(subscriptions, merchant.agreements, now);
  await writeAgreements(tx, ctx, merchant, choice);
  await writeDates(tx, await loadMerchant(tx, merchantId), choice.chosen, now);
  if (hasAddOns(subscriptions)) await followEntitlements(tx, ctx, merchantId);
  return choice;
}
