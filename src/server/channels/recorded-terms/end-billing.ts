import type { z } from "zod";
import { quantityOf } from "@/domain/add-ons/definitions";
import { Refusal } from "@/domain/errors";
import type { Agreement } from "@/domain/merchants/agreement";
import { billingEndSchema } from "@/domain/merchants/merchant";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import { formatDay, startOfDay } from "@/domain/time";
import { loadAddOnCatalog, lockAddOnCatalog } from "@/server/accounts/add-ons";
import { notifyAppOfChangeById, updateEntitlements } from "@/server/accounts/entitlements";
import {
  draftsOutdated,
  dropAgreements,
  endAgreement,
  loadBilling,
  lockMerchant,
  type MerchantWithTerms,
  merchantIdInput,
  setBillingDates,
} from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

export const endBillingInput = billingEndSchema.extend(merchantIdInput.shape);

/** Drops the merchant's future agreements whose start `isDropped` accepts, so that they never take effect. */
export async function dropUpcomingAgreements(
  tx: Tx,
  ctx: Context,
  { id: merchantId, agreements }: MerchantWithTerms,
  isDropped: (start: Date) => boolean,
): Promise<void> {
  const upcoming = agreements.filter(({ effectiveFrom }) => effectiveFrom > ctx.clock.now());
  await dropAgreements(
    tx,
    ctx,
    merchantId,
    upcoming.filter(({ effectiveFrom }) => isDropped(effectiveFrom)),
  );
}

/**
 * Updates a directly billed merchant's end date, entitlements and drafts after their terms have changed. Call
 * it under the merchant's lock.
 */
export async function applyDirectTermsChange(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  const billing = await loadBilling(tx, merchantId);
  await setBillingDates(tx, merchantId, {
    billingEndsAt: billing.merchant.agreements.at(-1)?.endsAt ?? null,
  });
  await updateEntitlements(tx, ctx, billing);
  await draftsOutdated.enqueue(tx, ctx, { merchantId });
}

/**
 * Refuses to resume an ended plan if one of its add-ons has sold out. The add-ons went back into stock when
 * the plan ended.
 */
async function requireStock(
  tx: Tx,
  { clock }: Context,
  merchantId: string,
  { addOns = [] }: Agreement,
): Promise<void> {
  await lockAddOnCatalog(tx);
  const recurring = addOns.filter(({ recurs }) => recurs);
  const gone = (await loadAddOnCatalog(tx, clock.now(), merchantId)).addOns.find(
    ({ handle, available }) => available !== null && available < quantityOf(recurring, handle),
  );
  if (gone)
    throw new Refusal(
      "conflict",
      `${gone.name} has sold out since the plan ended. Record new terms without it.`,
      "endsOn",
    );
}

/**
 * Sets the day on which a directly billed merchant's plan ends. Days that were billed and are not used are
 * credited on the period's invoice.
 */
export async function endBilling(
  ctx: Context,
  { merchantId, endsOn, reason }: z.infer<typeof endBillingInput>,
): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const merchant = await lockMerchant(tx, merchantId);
    if (!isBilledDirectly(merchant))
      throw new Refusal("conflict", "This merchant is billed by Shopify. Cancel their subscription instead.");
    const endsAt = startOfDay(endsOn);
    const last =
      merchant.agreements.findLast(
        ({ effectiveFrom }) => effectiveFrom <= ctx.clock.now() || effectiveFrom < endsAt,
      ) ?? merchant.agreements[0];
    if (!last) throw new Refusal("conflict", "This merchant has no plan.");
    if (endsAt < last.effectiveFrom)
      throw new Refusal(
        "invalid",
        `${last.planName} begins on ${formatDay(last.effectiveFrom)}. Choose that day or later.`,
        "endsOn",
      );
    if (last.endsAt && last.endsAt <= ctx.clock.now() && endsAt > ctx.clock.now())
      await requireStock(tx, ctx, merchantId, last);
    await dropUpcomingAgreements(tx, ctx, merchant, (start) => start > last.effectiveFrom);
    await endAgreement(tx, last.id, endsAt);
    await audit(tx, ctx, {
      kind: "terms.ended",
      summary: `${last.planName} ends on ${formatDay(endsAt)}, with no plan to follow`,
      merchantId,
      reason,
    });
    await applyDirectTermsChange(tx, ctx, merchantId);
    await notifyAppOfChangeById(tx, ctx, merchantId);
  });
}
