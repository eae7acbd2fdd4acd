// The demo's controls, with which staff act as the merchant, Shopify or the payment provider.

import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { countField } from "@/domain/fields";
import { control, controlProvider } from "@/sandbox/controls";
import { type Action, actionSchema, awaitingAnswer } from "@/sandbox/merchant";
import type { PricingPlan } from "@/sandbox/partner/pricing";
import { ORGANIZATION_ID } from "@/sandbox/partner/state";
import type { ProviderAction } from "@/sandbox/provider";
import { type Shop, UserError } from "@/sandbox/state";
import { askAppForToken } from "@/server/accounts/connections";
import { entitlementSweepJob } from "@/server/accounts/entitlements";
import { continuingSubscription, loadBilling, merchantIdInput, openOffer } from "@/server/accounts/merchants";
import { invoiceSweepJob } from "@/server/books/invoices";
import { expirePaymentsJob } from "@/server/books/payments";
import { registerInstall } from "@/server/channels/installs";
import { partnerSyncJob } from "@/server/channels/partner";
import { checkPendingCreditsJob } from "@/server/channels/shopify-credits";
import { syncMerchant, syncSweepJob } from "@/server/channels/sync";
import { partnerDashboardUrlOf } from "@/server/gateway/clients";
import { followUpOperationsJob } from "@/server/gateway/operations";
import { extendAllSessions } from "@/server/office/staff";
import { type Actor, type Context, type Services, SYSTEM_ACTOR } from "@/server/platform/context";
import { saveInstallationState } from "@/server/platform/installation-state";
import { storeSweepJob } from "@/server/store/store-billing";
import { partnerOrigin } from "@/shopify/urls";
import { DEMO_PLANS } from "./made-up-plans";
import { asPricingPlan } from "./pricing-plan";

export const DEMO_APP: Actor = { source: "app", name: "Demo app", staffId: null };

export const playRequest = merchantIdInput.extend({ act: actionSchema });
export const moveClockInput = z.object({ days: countField(1, 400) });

export interface SandboxShop
  extends Pick<
    Shop,
    | "installed"
    | "condition"
    | "webhookMode"
    | "faults"
    | "isDevelopment"
    | "bill"
    | "dropsAppEvents"
    | "store"
  > {
  awaitsAnswer: string | null;
  heldWebhooks: number;
  partnerUrl: string;
  payoutsUrl: string;
  /**
   * The App Pricing plan that the controls offer to pick. It is made from the open offer, or else the
   * merchant's subscription, or else a standard demo plan.
   */
  planToPick: PricingPlan;
  planMetafield: string | null;
}

function requireSandbox({ config: { sandboxUrl }, shopify }: Services): {
  url: string;
  clientSecret: string;
} {
  if (!sandboxUrl) throw new Refusal("conflict", "There is a sandbox only in the demo.");
  return { url: sandboxUrl, clientSecret: shopify.clientSecret };
}

export const payoutsUrlOf = (services: Services): string =>
  `${partnerOrigin(ORGANIZATION_ID, requireSandbox(services).url)}/payouts.csv`;

function refuseOnUserError(error: unknown): never {
  throw error instanceof UserError ? new Refusal("conflict", error.message) : error;
}

/** Performs an action on a sandbox shop, and returns the shop. Without an action, it only reads the shop. */
export async function playShop(services: Services, domain: string, action?: Action): Promise<Shop> {
  return control(requireSandbox(services), domain, action).catch(refuseOnUserError);
}

export async function playProvider(services: Services, action: ProviderAction): Promise<void> {
  await controlProvider(requireSandbox(services), action).catch(refuseOnUserError);
}

/** Installs the app on a sandbox shop, and registers the shop as the app would. Returns the merchant's id. */
export async function playInstall(ctx: Context, domain: string, name?: string): Promise<string> {
  await playShop(ctx, domain, { action: "install" });
  const asApp = { ...ctx, actor: DEMO_APP };
  const { id } = await ctx.db.$transaction((tx) => registerInstall(tx, asApp, { domain, name }, "new"));
  await askAppForToken(ctx, { id, domain });
  await syncMerchant(asApp, id);
  return id;
}

const domainOf = async ({ db }: Services, id: string): Promise<string> =>
  orNotFound(await db.merchant.findUnique({ where: { id } }), "merchant").domain;

export async function playMerchantAction(
  ctx: Context,
  { merchantId, act }: z.infer<typeof playRequest>,
): Promise<void> {
  const domain = await domainOf(ctx, merchantId);
  await (act.action === "install" ? playInstall(ctx, domain) : playShop(ctx, domain, act));
}

export async function viewSandboxShop(services: Services, merchantId: string): Promise<SandboxShop> {
  const shop = await playShop(services, await domainOf(services, merchantId));
  const { installed, condition, webhookMode, faults, isDevelopment, bill, outbox, metafields } = shop;
  const billing = await loadBilling(services.db, merchantId);
  const { name, terms } =
    openOffer(billing, services.clock.now()) ?? continuingSubscription(billing) ?? DEMO_PLANS.growth;
  const awaitsAnswer = awaitingAnswer({ shop, now: 0 }).at(-1)?.name ?? null;
  return {
    installed,
    condition,
    webhookMode,
    faults,
    isDevelopment,
    bill: bill.toReversed(),
    awaitsAnswer,
    heldWebhooks: outbox.length,
    partnerUrl: partnerDashboardUrlOf(services, shop.id),
    payoutsUrl: payoutsUrlOf(services),
    dropsAppEvents: shop.dropsAppEvents,
    store: shop.store,
    planToPick: asPricingPlan(name, terms),
    planMetafield: metafields["tallyhouse.plan"] ?? null,
  };
}

/** Moves the demo's clock forward, for Tallyhouse and the sandbox together. The move cannot be undone. */
export async function moveClock(ctx: Context, days: number): Promise<void> {
  requireSandbox(ctx);
  await ctx.db.$transaction(async (tx) => {
    await saveInstallationState(tx, { demoDaysAhead: { increment: days } });
    await extendAllSessions(tx, days);
    for (const job of [
      syncSweepJob,
      followUpOperationsJob,
      invoiceSweepJob,
      partnerSyncJob,
      checkPendingCreditsJob,
      entitlementSweepJob,
      expirePaymentsJob,
      storeSweepJob,
    ])
      await job.enqueue(tx, { ...ctx, actor: SYSTEM_ACTOR }, undefined);
  });
}
