import type { z } from "zod";
import { quantityOf } from "@/domain/add-ons/definitions";
import { Refusal } from "@/domain/errors";
import type { Agreement } from "@/domain/merchants/agreement";
import { billingEndSchema } from "@/domain/merchants/merchant";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import { formatDay, startOfDay } from "@/domain/time";
import { loadAddOnCatalog, lockAddOnCatalog } from "@/server/accounts/add-ons";
import { notifyAppOfChangeById } from "@/server/accounts/entitlements";
import { endAgreement, lockMerchant, merchantIdInput } from "@/server/accounts/merchants";
import { changeWithinLimit } from "@/server/platform/approval-limit";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { applyDirectTermsChange, dropUpcomingAgreements } from "./apply-terms-change";

export const endBillingInput = billingEndSchema.extend(merchantIdInput.shape);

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
  const endsAt = startOfDay(endsOn);
  const input = { merchantId, endsOn, reason };
  const summary = `End billing on ${formatDay(endsAt)}`;
  await changeWithinLimit(ctx, { merchantId, action: "end_billing", input, summary }, async (tx) => {
    const merchant = await lockMerchant(tx, merchantId);
    if (!isBilledDirectly(merchant))
      throw new Refusal("conflict", "This merchant is billed by Shopify. Cancel their subscription instead.");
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
