// Cancels the offers and subscriptions that must not stay at Shopify. Each function only stores the
// operations, which the caller sends once its transaction has committed.

import type { AgreementChanges } from "@/domain/subscriptions/choose-in-force";
import { type Billing, type StoredSubscription, withSubscription } from "@/server/accounts/merchants";
import { dismissOperations, storeOperationOnce } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { cancelOperation } from "./operations";
import { markWithdrawn, setAlert } from "./save-subscription";

/** The billing after some cancellations were stored, and the operations to send for them. */
export interface Cancellations {
  billing: Billing;
  operations: Operation[];
}

function storeCancellation(
  tx: Tx,
  ctx: Context,
  { id, merchantId, shopifyId }: StoredSubscription,
  key: string,
  wording: { summary: string; reason: string },
): Promise<Operation | null> {
  return storeOperationOnce(
    tx,
    ctx,
    { merchantId, key },
    {
      ...wording,
      kind: cancelOperation,
      input: { shopifyId: shopifyId ?? "", prorate: false },
      subjectId: id,
    },
  );
}

/**
 * Withdraws an offer in Tallyhouse at once, and stores the operation that cancels it at Shopify. The offer's
 * link may work until Shopify accepts that operation.
 */
export async function storeWithdrawal(
  tx: Tx,
  ctx: Context,
  offer: StoredSubscription,
  reason: string,
): Promise<{ withdrawn: StoredSubscription; operation: Operation | null }> {
  const withdrawn = await markWithdrawn(tx, offer.id, ctx.clock.now());
  const summary = `Withdrawal of the offer of ${offer.name}`;
  return {
    withdrawn,
    operation: await storeCancellation(tx, ctx, offer, `withdraw ${offer.id}`, { summary, reason }),
  };
}

/**
 * Dismisses the queued or failed withdrawals of offers that are no longer pending. Cancelling an offer that
 * the merchant has approved meanwhile would end their plan.
 */
export async function dismissObsoleteWithdrawals(
  tx: Tx,
  { merchant, subscriptions }: Billing,
): Promise<void> {
  const keys = subscriptions
    .filter(({ withdrawnAt, status }) => withdrawnAt && status !== "pending")
    .map(({ id }) => `withdraw ${id}`);
  if (keys.length === 0) return;
  await dismissOperations(tx, {
    merchantId: merchant.id,
    key: { in: keys },
    status: { in: ["queued", "failed"] },
  });
}

/** Withdraws every open offer that is older than the newest one that Shopify has accepted. */
export async function withdrawOlderOffers(tx: Tx, ctx: Context, before: Billing): Promise<Cancellations> {
  const newest = before.subscriptions.findLastIndex(({ isOurs, shopifyId }) => isOurs && shopifyId);
  const older = before.subscriptions
    .slice(0, Math.max(0, newest))
    .filter(
      ({ status, withdrawnAt, pricingHandle }) => status === "pending" && !withdrawnAt && !pricingHandle,
    );
  let billing = before;
  const operations = [];
  for (const offer of older) {
    const { withdrawn, operation } = await storeWithdrawal(tx, ctx, offer, "A newer offer was made.");
    billing = withSubscription(billing, withdrawn);
    if (operation) operations.push(operation);
  }
  return { billing, operations };
}

/**
 * Cancels the subscriptions that are active beside the one in force, and alerts staff. If either is an App
 * Pricing plan, nothing is cancelled, because a person must choose which billing mode to end.
 */
export async function cancelExtraSubscriptions(
  tx: Tx,
  ctx: Context,
  before: Billing,
  { chosen, extras }: AgreementChanges<StoredSubscription>,
): Promise<Cancellations> {
  let billing = before;
  const operations = [];
  for (const extra of extras.filter((each) => !each.contract && !chosen?.contract)) {
    const { id, name, alert } = extra;
    const operation = await storeCancellation(tx, ctx, extra, `cancel extra ${id}`, {
      summary: `Cancellation of ${name}`,
      reason: "Another subscription is in force.",
    });
    if (!operation) continue;
    const warning = `${name} was active beside the plan in force, and is being cancelled. The merchant may have paid for both.`;
    billing = withSubscription(billing, await setAlert(tx, id, alert ? `${alert} ${warning}` : warning));
    operations.push(operation);
  }
  return { billing, operations };
}
