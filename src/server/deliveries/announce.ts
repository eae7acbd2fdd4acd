import { merchantStatus } from "@/domain/merchant";
import { agreementAt } from "@/domain/plans/agreement";
import { entitlementForApp, hasAddOns, loadGranted } from "@/server/add-ons/stored-entitlement";
import { loadMerchant } from "@/server/merchants/get-merchant";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { sha256 } from "@/server/platform/keys";
import { entitlementsOf } from "@/server/subscriptions/entitlements";
import { queueDelivery } from "./queue-delivery";

/** Tells the app if what a merchant may use, or must approve, is not what it was last told. Call it under the merchant's lock. */
export async function announceChange(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  if (!ctx.config.appWebhook) return;
  const now = ctx.clock.now();
  const merchant = await loadMerchant(tx, merchantId);
  const agreement = agreementAt(merchant.agreements, now);
  const state = {
    merchant: merchant.domain,
    status: merchantStatus(merchant, now),
    plan: agreement?.planName ?? null,
    cap: agreement?.terms.cap?.amount ?? null,
    trialEndsAt: merchant.trialEndsAt,
    entitlements: await entitlementsOf(tx, merchant, now),
    ...(hasAddOns(merchant.agreements) && {
      addOns: (await loadGranted(tx, merchant, now)).map(entitlementForApp),
    }),
    chargesToApprove: await tx.charge.count({ where: { merchantId, kind: "one_time", status: "pending" } }),
  };
  const announced = sha256(JSON.stringify([state, agreement?.id]));
  if (announced === merchant.announced) return;

  await tx.merchant.update({ where: { id: merchantId }, data: { announced } });
  const event = "merchant.changed";
  await queueDelivery(tx, ctx, {
    channel: "app",
    event,
    subject: merchant.domain,
    body: JSON.stringify({ event, occurredAt: now, ...state }),
  });
}
