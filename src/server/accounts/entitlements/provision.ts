import { entitlementStatusAfter } from "@/domain/add-ons/lifecycle";
import { orNotFound } from "@/domain/errors";
import { loadAddOnCatalog, lockAddOnCatalog } from "@/server/accounts/add-ons";
import { syncSoon } from "@/server/accounts/connections";
import { lockMerchant } from "@/server/accounts/merchants";
import { discardDeliveries, queueDelivery } from "@/server/accounts/outbox";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { notifyAppOfChangeById } from "./notify-app";
import {
  advanceEntitlement,
  entitlementForApp,
  loadEntitlements,
  type StoredEntitlement,
} from "./stored-entitlement";

// Tells the app about a granted add-on. The app's reply makes the entitlement active or failed.

export const GRANT_EVENT = "entitlement.granted";

async function isSoldOut(tx: Tx, { clock }: Context, { handle }: StoredEntitlement): Promise<boolean> {
  await lockAddOnCatalog(tx);
  const addOn = (await loadAddOnCatalog(tx, clock.now())).addOns.find((each) => each.handle === handle);
  return addOn !== undefined && addOn.stock !== null && addOn.taken > addOn.stock;
}

/**
 * Asks the app to set up a pending entitlement, or activates it at once if the app has no webhook URL. If
 * `wasReserved` is false, the stock is checked first, because another merchant may have taken it meanwhile.
 */
export async function provisionEntitlement(
  tx: Tx,
  ctx: Context,
  domain: string,
  pending: StoredEntitlement,
  wasReserved: boolean,
): Promise<void> {
  if (!wasReserved && (await isSoldOut(tx, ctx, pending)))
    return void (await advanceEntitlement(
      tx,
      ctx,
      pending,
      "fail",
      "It sold out after its offer was given up. Raise the stock, or change the plan.",
    ));
  if (!ctx.config.appWebhook) return void (await advanceEntitlement(tx, ctx, pending, "activate"));
  const { id } = pending;
  await discardDeliveries(tx, { id });
  await queueDelivery(tx, ctx, {
    id,
    channel: "app",
    event: GRANT_EVENT,
    subject: domain,
    body: JSON.stringify({
      event: GRANT_EVENT,
      occurredAt: ctx.clock.now(),
      merchant: domain,
      entitlement: entitlementForApp(pending),
    }),
  });
}

/**
 * Tells the app that a merchant's entitlements have changed, and requests a sync, which updates the metafield
 * that the shop's theme reads.
 */
export async function publishEntitlementChange(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  await notifyAppOfChangeById(tx, ctx, merchantId);
  await syncSoon(tx, ctx, merchantId, { state: "ok" });
}

async function lockEntitlement(
  tx: Tx,
  id: string,
): Promise<{ domain: string; entitlement: StoredEntitlement }> {
  const { merchantId } = orNotFound(await tx.entitlement.findUnique({ where: { id } }), "add-on");
  const { domain } = await lockMerchant(tx, merchantId);
  return {
    domain,
    entitlement: orNotFound(
      (await loadEntitlements(tx, merchantId)).find((each) => each.id === id),
      "add-on",
    ),
  };
}

/**
 * Activates an entitlement once its webhook has been delivered to the app, or marks it as failed if `problem`
 * is set.
 */
export async function applyProvisioningResult(
  tx: Tx,
  ctx: Context,
  id: string,
  problem: string | null,
): Promise<void> {
  const { entitlement } = await lockEntitlement(tx, id);
  const step = problem ? "fail" : "activate";
  if (!entitlementStatusAfter(entitlement.status, step)) return;
  await advanceEntitlement(tx, { ...ctx, actor: SYSTEM_ACTOR }, entitlement, step, problem);
  await publishEntitlementChange(tx, ctx, entitlement.merchantId);
}

export async function retryEntitlement(ctx: Context, id: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    const { domain, entitlement } = await lockEntitlement(tx, id);
    await provisionEntitlement(
      tx,
      ctx,
      domain,
      await advanceEntitlement(tx, ctx, entitlement, "retry"),
      false,
    );
    await publishEntitlementChange(tx, ctx, entitlement.merchantId);
  });
}
