// The writes that a sync finds to be needed. It stores them, and they are sent once it has committed.
import { isDeepStrictEqual } from "node:util";
import { merchantStatus } from "@/domain/merchant";
import { agreementAt } from "@/domain/plans/agreement";
import { storeOnce, storeOperation } from "@/server/operations/store-operation";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import type { ShopBilling } from "@/shopify/admin/queries";
import { entitlementsOf } from "./entitlements";
import type { Billing, StoredSubscription } from "./load-billing";
import { cancel, publishPlan } from "./operations";

/** We stop expecting the offer at once. Whether Shopify will also disable its link is up to Shopify. */
export async function storeWithdrawal(
  tx: Tx,
  ctx: Context,
  { id, merchantId, shopifyId, name }: StoredSubscription,
  reason: string,
): Promise<Operation | null> {
  await tx.subscription.update({ where: { id }, data: { withdrawnAt: ctx.clock.now() } });
  const draft = {
    kind: cancel,
    input: { shopifyId: shopifyId ?? "", prorate: false },
    subjectId: id,
    summary: `Withdrawal of the offer of ${name}`,
    reason,
  };
  return storeOnce(tx, ctx, { merchantId, key: `withdraw ${id}` }, draft);
}

/** Cancelling an offer that the merchant has approved meanwhile would end their plan. */
export async function dropLateWithdrawals(tx: Tx, { merchant, subscriptions }: Billing): Promise<void> {
  const keys = subscriptions
    .filter(({ withdrawnAt, status }) => withdrawnAt && status !== "pending")
    .map(({ id }) => `withdraw ${id}`);
  if (keys.length === 0) return;
  const where = {
    merchantId: merchant.id,
    key: { in: keys },
    status: { in: ["queued" as const, "failed" as const] },
  };
  await tx.operation.updateMany({ where, data: { status: "dismissed", dueAt: null } });
}

/** A new offer withdraws those before it, as soon as Shopify has it. */
export async function withdrawOlderOffers(
  tx: Tx,
  ctx: Context,
  { subscriptions }: Billing,
): Promise<(Operation | null)[]> {
  const newest = subscriptions.findLastIndex(({ isOurs, shopifyId }) => isOurs && shopifyId);
  const older = subscriptions
    .slice(0, Math.max(0, newest))
    .filter(
      ({ status, withdrawnAt, pricingHandle }) => status === "pending" && !withdrawnAt && !pricingHandle,
    );
  const operations = [];
  for (const offer of older)
    operations.push(await storeWithdrawal(tx, ctx, offer, "A newer offer was made."));
  return operations;
}

export async function cancelExtra(
  tx: Tx,
  ctx: Context,
  { id, merchantId, shopifyId, name, alert }: StoredSubscription,
): Promise<Operation | null> {
  const draft = {
    kind: cancel,
    input: { shopifyId: shopifyId ?? "", prorate: false },
    subjectId: id,
    summary: `Cancellation of ${name}`,
    reason: "Another subscription is in force.",
  };
  const operation = await storeOnce(tx, ctx, { merchantId, key: `cancel extra ${id}` }, draft);
  const warning = `${name} was active beside the plan in force, and is being cancelled. The merchant may have paid for both.`;
  if (operation)
    await tx.subscription.update({ where: { id }, data: { alert: alert ? `${alert} ${warning}` : warning } });
  return operation;
}

function parsed(json: string | null): unknown {
  try {
    return JSON.parse(json ?? "");
  } catch {
    return null;
  }
}

/** Keeps the app's metafield, which theme code reads, equal to the plan. */
export async function publishIfChanged(
  tx: Tx,
  ctx: Context,
  { merchant }: Billing,
  { installationId, planMetafield }: ShopBilling,
  reading: number,
): Promise<Operation | null> {
  const now = ctx.clock.now();
  const plan = {
    plan: agreementAt(merchant.agreements, now)?.planName ?? null,
    status: merchantStatus(merchant, now),
    ...(await entitlementsOf(tx, merchant, now)),
  };
  const isPublished = isDeepStrictEqual(parsed(planMetafield), plan);
  const input = { installationId, value: JSON.stringify(plan) };

  const unfinished = await tx.operation.findMany({
    where: {
      merchantId: merchant.id,
      kind: publishPlan.name,
      status: { in: ["queued", "sending", "unknown", "failed"] },
    },
  });
  const same = unfinished.find((operation) => !isPublished && isDeepStrictEqual(operation.input, input));
  // An older value must not be retried over a newer one.
  const outdated = unfinished.filter((operation) => operation !== same && operation.status !== "sending");
  await tx.operation.updateMany({
    where: { id: { in: outdated.map(({ id }) => id) } },
    data: { status: "dismissed", dueAt: null },
  });
  if (isPublished || same) return null;
  return storeOperation(
    tx,
    ctx,
    { merchantId: merchant.id, key: `publish ${reading}` },
    { kind: publishPlan, input, summary: "Update of the plan metafield" },
  );
}
