import type { z } from "zod";
import { Refusal } from "@/domain/errors";
import { idempotencyKeyField } from "@/domain/fields";
import { termsSchema } from "@/domain/plans/terms";
import { trialExtensionSchema } from "@/domain/subscriptions/offer";
import { trialDaysLeft } from "@/domain/subscriptions/trial";
import { plural } from "@/domain/text";
import { addDays, formatDay, later } from "@/domain/time";
import {
  type Billing,
  continuingSubscription,
  loadBilling,
  lockBilling,
  merchantIdInput,
  openOffer,
  setTrialEnd,
  trialEndOfSubscription,
} from "@/server/accounts/merchants";
import { extendTrialOperation } from "@/server/channels/subscriptions";
import { syncAndPerform, syncJob } from "@/server/channels/sync";
import { findOperationByKey, refuseWhileUnsettled } from "@/server/gateway/operations";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { requireContinuingSubscription } from "./cancel-subscription";

/** A request to extend a trial. Without `days` it resets the trial to its full length, counted from today. */
export const extendTrialInput = trialExtensionSchema
  .partial({ days: true })
  .extend({ ...merchantIdInput.shape, key: idempotencyKeyField });
type TrialChange = z.infer<typeof extendTrialInput>;

/**
 * Returns the length of a full trial: that of the merchant's plan, or else of the installation's trial plan.
 */
export async function fullTrialDays(db: Tx, billing: Billing): Promise<number> {
  const planId = continuingSubscription(billing)?.planId;
  const plan = planId
    ? await db.plan.findUnique({ where: { id: planId } })
    : (await db.installation.findFirstOrThrow({ select: { trialPlan: true } })).trialPlan;
  return plan
    ? termsSchema.parse(plan.terms).trialDays
    : (continuingSubscription(billing)?.terms.trialDays ?? 0);
}

async function daysToAdd(
  tx: Tx,
  billing: Billing,
  { days }: TrialChange,
  endsAt: Date,
  now: Date,
): Promise<number> {
  const offer = openOffer(billing, now);
  if (offer)
    throw new Refusal(
      "conflict",
      `Approving the open offer of ${offer.name} would undo this change to the trial. Withdraw it first, and offer it again afterwards.`,
    );
  const added = days ?? (await fullTrialDays(tx, billing)) - trialDaysLeft(endsAt, now);
  if (added <= 0) throw new Refusal("conflict", "A reset would add no day to this trial. Extend it instead.");
  return added;
}

const trialEndChange = (from: Date | null, to: Date) => ({
  before: { "Trial ends": from ? formatDay(from) : "None" },
  after: { "Trial ends": formatDay(to) },
});

/**
 * Extends the trial of a merchant who has no subscription. Shopify knows nothing of such a trial, so it is
 * only stored here, and the next offer carries the days that are left.
 */
async function extendTrialWithoutSubscription(ctx: Context, request: TrialChange): Promise<void> {
  const { merchantId, key, reason } = request;
  await ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, merchantId);
    const { trialEndsAt: known, agreements } = billing.merchant;
    if (await tx.auditEntry.count({ where: { merchantId, kind: extendTrialOperation.name, subjectId: key } }))
      return;
    if (continuingSubscription(billing))
      throw new Refusal("conflict", "The merchant has just subscribed. Reload the page, and try again.");
    if (agreements.at(-1)?.endsAt === null)
      throw new Refusal(
        "conflict",
        "This merchant's terms were recorded by hand. Correct their billing dates instead.",
      );

    const now = ctx.clock.now();
    const from = later(known ?? now, now);
    const days = await daysToAdd(tx, billing, request, from, now);
    await setTrialEnd(tx, merchantId, addDays(from, days));
    await audit(tx, ctx, {
      kind: extendTrialOperation.name,
      summary: `Extended the trial by ${plural(days, "day")}`,
      merchantId,
      subjectId: key,
      reason,
      ...trialEndChange(known, addDays(from, days)),
    });
    if (billing.install?.syncedAt) await syncJob.enqueue(tx, ctx, { merchantId });
  });
}

/**
 * Extends or resets a merchant's trial: at Shopify if they have a subscription, and otherwise only in
 * Tallyhouse.
 */
export async function extendTrial(ctx: Context, request: TrialChange): Promise<void> {
  const { merchantId, key, reason } = request;
  const ask = { merchantId, key, request: ["trial", request.days] };
  if (
    !continuingSubscription(await loadBilling(ctx.db, merchantId)) &&
    !(await findOperationByKey(ctx.db, ask))
  )
    return extendTrialWithoutSubscription(ctx, request);

  await syncAndPerform(ctx, ask, {
    async draft(tx, billing) {
      const now = ctx.clock.now();
      const subscription = requireContinuingSubscription(billing);
      if (!subscription.shopifyId)
        throw new Refusal(
          "conflict",
          "App Pricing has no API to extend a trial. Do it in the Partner Dashboard.",
        );
      const endsAt = trialEndOfSubscription(subscription);
      if (endsAt <= now)
        throw new Refusal(
          "conflict",
          "The trial is over, and Shopify extends only one that is running. Offer the plan again with trial days.",
        );
      await refuseWhileUnsettled(tx, merchantId, extendTrialOperation.name);
      const days = await daysToAdd(tx, billing, request, endsAt, now);
      const input = {
        shopifyId: subscription.shopifyId,
        days,
        trialDaysBefore: subscription.terms.trialDays,
      };
      return {
        kind: extendTrialOperation,
        input,
        subjectId: subscription.id,
        reason,
        summary: `Extension of the trial by ${plural(days, "day")}`,
        change: trialEndChange(endsAt, addDays(endsAt, days)),
      };
    },
  });
}
