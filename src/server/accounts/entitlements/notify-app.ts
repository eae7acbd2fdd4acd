import { agreementAt } from "@/domain/merchants/agreement";
import { merchantStatus } from "@/domain/merchants/merchant";
import { loadMerchant, type MerchantWithTerms, saveNotifiedStateHash } from "@/server/accounts/merchants";
import { queueDelivery } from "@/server/accounts/outbox";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { sha256 } from "@/server/platform/keys";
import { entitlementsOf } from "./load-entitlements";
import { entitlementForApp, hasAddOns, loadGrantedEntitlements } from "./stored-entitlement";

/** Loads the merchant and calls `notifyAppOfChange`. Call it under the merchant's lock. */
export async function notifyAppOfChangeById(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  if (ctx.config.appWebhook) await notifyAppOfChange(tx, ctx, await loadMerchant(tx, merchantId));
}

/**
 * Sends the app a `merchant.changed` webhook if the merchant's plan, entitlements or charges to approve
 * differ from what the app was last told. Call it under the merchant's lock.
 */
export async function notifyAppOfChange(tx: Tx, ctx: Context, merchant: MerchantWithTerms): Promise<void> {
  if (!ctx.config.appWebhook) return;
  const now = ctx.clock.now();
  const merchantId = merchant.id;
  const agreement = agreementAt(merchant.agreements, now);
  const state = {
    merchant: merchant.domain,
    status: merchantStatus(merchant, now),
    plan: agreement?.planName ?? null,
    cap: agreement?.terms.cap?.amount ?? null,
    trialEndsAt: merchant.trialEndsAt,
    entitlements: await entitlementsOf(tx, merchant, now),
    ...(hasAddOns(merchant.agreements) && {
      addOns: (await loadGrantedEntitlements(tx, merchant, now)).map(entitlementForApp),
    }),
    chargesToApprove: await tx.charge.count({ where: { merchantId, kind: "one_time", status: "pending" } }),
  };
  const announced = sha256(JSON.stringify([state, agreement?.id]));
  if (announced === merchant.announced) return;

  await saveNotifiedStateHash(tx, merchantId, announced);
  const event = "merchant.changed";
  await queueDelivery(tx, ctx, {
    channel: "app",
    event,
    subject: merchant.domain,
    body: JSON.stringify({ event, occurredAt: now, ...state }),
  });
}
