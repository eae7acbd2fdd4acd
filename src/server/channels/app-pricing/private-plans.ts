import { privatePlanEntries, privatePlanHandle, privatePlanProblem } from "@/domain/app-pricing/private-plan";
import { Refusal } from "@/domain/errors";
import { isLive } from "@/domain/subscriptions/lifecycle";
import type { Offer } from "@/domain/subscriptions/offer";
import { syncSoon } from "@/server/accounts/connections";
import { reserveAddOnStock, updateEntitlements } from "@/server/accounts/entitlements";
import { loadBilling, lockBilling, type StoredSubscription } from "@/server/accounts/merchants";
import { switchBillingMode } from "@/server/channels/pricing-contracts";
import { addSubscription, markCancelled, resolveOffer } from "@/server/channels/subscriptions";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { sha256 } from "@/server/platform/keys";

/**
 * Records the terms of a private plan as a pending subscription. A person then makes the plan in the Partner
 * Dashboard, and a sync links the two once the merchant has picked it.
 */
export async function recordPrivatePlan(
  ctx: Context,
  {
    merchantId,
    key,
    offer: typed,
    reason,
  }: { merchantId: string; key: string; offer: Offer; reason: string },
): Promise<void> {
  const problem = privatePlanProblem(typed.terms);
  if (problem) throw new Refusal("invalid", problem);
  await ctx.db.$transaction(async (tx) => {
    const { merchant, subscriptions } = await lockBilling(tx, merchantId);
    const now = ctx.clock.now();
    // The row's id is derived from the idempotency key, so that a repeated request records the plan once.
    const id = sha256(`${merchantId} ${key}`)
      .slice(0, 32)
      .replace(/^(.{8})(.{4}).(.{3}).(.{3})/, "$1-$2-4$3-8$4-");
    if (subscriptions.some((each) => each.id === id)) return;
    const offer = await resolveOffer(tx, now, merchantId, { ...typed, isPrivatePlan: true });
    const pricingHandle = privatePlanHandle(offer.name);
    if (subscriptions.some((each) => isLive(each) && each.pricingHandle === pricingHandle))
      throw new Refusal(
        "invalid",
        "The merchant is on a plan of this name. Give the new plan a different name.",
        "offer.name",
      );
    for (const older of subscriptions.filter((each) => each.status === "pending" && each.pricingHandle))
      await markCancelled(tx, older.id, { withdrawnAt: now, endedAt: now });
    await addSubscription(tx, {
      ...offer,
      id,
      merchantId,
      pricingHandle,
      terms: { ...offer.terms, cap: null },
      discount: offer.discount ?? undefined,
      test: false,
      replacement: "immediately",
      status: "pending",
      isOurs: true,
      createdAt: now,
    });
    await reserveAddOnStock(tx, ctx, merchantId, id, offer.addOns);
    await updateEntitlements(tx, ctx, await loadBilling(tx, merchantId));
    await switchBillingMode(tx, ctx, merchant, "app_pricing");
    await syncSoon(tx, ctx, merchantId, { state: { not: "uninstalled" } });
    await audit(tx, ctx, {
      kind: "subscription.private_plan",
      summary: `Recorded ${offer.name}, to be entered at Shopify as a private plan`,
      merchantId,
      subjectId: id,
      reason,
      after: privatePlanEntries(merchant.domain, offer),
    });
  });
}

/** Withdraws a pending private plan in Tallyhouse. A person must also remove the plan at Shopify. */
export async function withdrawPrivatePlan(
  tx: Tx,
  ctx: Context,
  { id, merchantId, name }: StoredSubscription,
  reason: string,
): Promise<null> {
  const now = ctx.clock.now();
  await markCancelled(tx, id, { withdrawnAt: now, endedAt: now });
  await audit(tx, ctx, {
    kind: "subscription.withdrawn",
    summary: `Withdrew the private plan ${name}, which must also be removed at Shopify`,
    merchantId,
    subjectId: id,
    reason,
  });
  await updateEntitlements(tx, ctx, await loadBilling(tx, merchantId));
  return null;
}
