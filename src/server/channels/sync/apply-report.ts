// The second half of a sync: stores what Shopify said. Each step that changes the merchant, their install,
// agreements or subscriptions returns the billing as changed, so the billing is never loaded again.

import { isTransientFailure } from "@/domain/connection";
import { trialEndOf } from "@/domain/subscriptions/trial";
import { markSyncApplied, saveShopFault, saveSyncedShop } from "@/server/accounts/connections";
import { type Billing, setMerchantBlock, setTrialEnd, withMerchant } from "@/server/accounts/merchants";
import { mirrorCharges, saveFirstBaseFee } from "@/server/books/charges";
import { updateCollection } from "@/server/books/invoices";
import { liftRestoreHold, mirrorPricingContract } from "@/server/channels/pricing-contracts";
import {
  cancelExtraSubscriptions,
  dismissObsoleteWithdrawals,
  mirrorSubscriptions,
  publishPlanIfChanged,
  updateAgreementsFromSubscriptions,
  withdrawOlderOffers,
} from "@/server/channels/subscriptions";
import { matchTransactions } from "@/server/channels/transactions";
import { settleFoundOperations } from "@/server/gateway/operations";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import type { ShopBilling } from "@/shopify/admin/queries";
import type { ShopifyFault } from "@/shopify/errors";
import { nextSyncAt } from "./next-sync";
import type { ShopReport } from "./read-shop";

export interface SyncResult {
  billing: Billing;
  /** The operations that cancel unwanted offers and subscriptions. */
  cancellations: Operation[];
  /** The operation that updates the plan metafield, if that is out of date. */
  publication: Operation | null;
}

/**
 * A shop that had a subscription before its first sync has used its trial, whatever trial its install was
 * given.
 */
async function countEarlierTrial(tx: Tx, billing: Billing, { subscriptions }: ShopBilling): Promise<Billing> {
  const earlier = subscriptions.find(({ status }) => status === "cancelled");
  if (!earlier || billing.merchant.billingStartsAt) return billing;
  return withMerchant(billing, await setTrialEnd(tx, billing.merchant.id, trialEndOf(earlier)));
}

/** Stores a report under the merchant's lock, and returns the writes to Shopify that it calls for. */
export async function applyShopReport(
  tx: Tx,
  ctx: Context,
  before: Billing,
  { shop, usage, contract }: ShopReport,
  syncNumber: number,
): Promise<SyncResult> {
  // 1. Copy the shop, its subscriptions and its charges from Shopify.
  let billing = await liftRestoreHold(tx, before, contract);
  billing = await saveSyncedShop(tx, ctx, billing, shop);
  if (!before.install?.syncedAt) billing = await countEarlierTrial(tx, billing, shop);
  billing = await mirrorSubscriptions(tx, ctx, billing, shop.subscriptions);
  if (contract !== undefined) billing = await mirrorPricingContract(tx, ctx, billing, contract);
  await mirrorCharges(tx, ctx, before, shop.purchases, usage);

  // 2. Choose the subscription in force, and make the merchant's terms and status follow it.
  const { billing: agreed, choice } = await updateAgreementsFromSubscriptions(tx, ctx, billing);
  const { chosen, startsAt } = choice;
  billing = withMerchant(
    agreed,
    await setMerchantBlock(tx, ctx, agreed.merchant, chosen?.status === "frozen" ? "frozen" : null),
  );

  // 3. Settle what was waiting for this report: unknown operations, Partner transactions and open invoices.
  await settleFoundOperations(tx, ctx, billing.merchant.id);
  if (chosen && startsAt) await saveFirstBaseFee(tx, billing, chosen, startsAt, ctx.clock.now());
  await matchTransactions(tx, ctx, billing);
  billing = await markSyncApplied(tx, billing, syncNumber, nextSyncAt(billing, ctx.clock.now()));
  await updateCollection(tx, ctx, billing);

  // 4. Store the writes that Shopify needs. The audit log names Tallyhouse as their actor, not Shopify.
  const asTallyhouse = { ...ctx, actor: { ...SYSTEM_ACTOR, source: "sync" } } satisfies Context;
  await dismissObsoleteWithdrawals(tx, billing);
  const offers = await withdrawOlderOffers(tx, asTallyhouse, billing);
  const extras = await cancelExtraSubscriptions(tx, asTallyhouse, offers.billing, choice);
  const publication = await publishPlanIfChanged(tx, asTallyhouse, extras.billing, shop, syncNumber);
  return {
    billing: extras.billing,
    cancellations: [...offers.operations, ...extras.operations],
    publication,
  };
}

/**
 * Stores why a shop could not be synced. Its subscriptions stay as they were, since an error is not a
 * cancellation.
 */
export async function applyShopFault(
  tx: Tx,
  ctx: Context,
  before: Billing,
  fault: ShopifyFault,
): Promise<SyncResult> {
  const billing = await saveShopFault(tx, ctx, before, fault);
  // Partner transactions may be waiting for a sync, and after a lasting fault none is coming.
  if (!isTransientFailure(fault.state)) await matchTransactions(tx, ctx, billing);
  return { billing, cancellations: [], publication: null };
}
