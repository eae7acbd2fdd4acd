import { z } from "zod";
import { BILLING_MODES } from "@/domain/app-pricing/contract";
import { keysOf } from "@/domain/collections";
import { Refusal } from "@/domain/errors";
import { reasonField } from "@/domain/fields";
import { isBilledDirectly, NOT_AT_SHOPIFY } from "@/domain/merchants/platforms";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { lockBilling, merchantIdInput, saveBillingMode } from "@/server/accounts/merchants";
import { PARTNER_API_NOT_SET_UP } from "@/server/gateway/clients";
import { audit } from "@/server/platform/audit-log";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { BillingMode, Merchant } from "@/server/platform/generated/client";
import { saveInstallationState } from "@/server/platform/installation-state";

export const setBillingModeInput = merchantIdInput.extend({
  mode: z.enum(keysOf(BILLING_MODES)),
  reason: reasonField,
});

/**
 * Whether the app has opted in to App Pricing, after which Shopify accepts no new Billing API subscription.
 */
export async function usesAppPricing(db: Tx): Promise<boolean> {
  return (await db.installation.findFirstOrThrow({ select: { usesAppPricing: true } })).usesAppPricing;
}

/** Whether this merchant's next plan must be made in the Partner Dashboard. */
export const picksPlanAtShopify = async (db: Tx, { billingMode }: Merchant): Promise<boolean> =>
  billingMode === "app_pricing" || usesAppPricing(db);

function requirePartnerApi({ shopify }: Services): void {
  if (!shopify.partner) throw new Refusal("conflict", PARTNER_API_NOT_SET_UP);
}

export async function setUsesAppPricing(ctx: Context, isOn: boolean): Promise<void> {
  if (isOn) requirePartnerApi(ctx);
  await ctx.db.$transaction(async (tx) => {
    await saveInstallationState(tx, { usesAppPricing: isOn });
    await audit(tx, ctx, {
      kind: "settings.app_pricing",
      summary: `New plans are now billed through ${BILLING_MODES[isOn ? "app_pricing" : "billing_api"]}`,
    });
  });
}

/**
 * Sets whether a merchant is billed through the Billing API or App Pricing, and writes a change to the audit
 * log.
 */
export async function switchBillingMode(
  tx: Tx,
  ctx: Context,
  merchant: Merchant,
  mode: BillingMode,
  reason?: string,
): Promise<Merchant> {
  const { id, billingMode } = merchant;
  if (isBilledDirectly(merchant)) throw new Refusal("conflict", NOT_AT_SHOPIFY);
  if (billingMode === mode) return merchant;
  const switched = await saveBillingMode(tx, id, mode);
  const [before, after] = [billingMode, mode].map((each) => ({ "Billed through": BILLING_MODES[each] }));
  await audit(tx, ctx, {
    kind: "subscription.mode",
    summary: `Now billed through ${BILLING_MODES[mode]}`,
    merchantId: id,
    before,
    after,
    reason,
  });
  return switched;
}

/**
 * Changes a merchant's billing mode for staff. A merchant with an App Pricing plan cannot be switched back.
 */
export async function setBillingMode(
  ctx: Context,
  { merchantId, mode, reason }: z.infer<typeof setBillingModeInput>,
): Promise<void> {
  if (mode === "app_pricing") requirePartnerApi(ctx);
  await ctx.db.$transaction(async (tx) => {
    const { merchant, subscriptions } = await lockBilling(tx, merchantId);
    if (
      mode === "billing_api" &&
      subscriptions.some((each) => each.pricingHandle && (isLive(each) || each.status === "pending"))
    )
      throw new Refusal(
        "conflict",
        "The merchant has a plan through App Pricing. Cancel or withdraw it first.",
      );
    await switchBillingMode(tx, ctx, merchant, mode, reason);
  });
}
