// Updates Tallyhouse's charges from Shopify's one-time purchases and usage records.

import { formatMoney } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import type { ShopifyPurchase, ShopifySubscription, ShopifyUsageRecord } from "@/shopify/admin/shapes";
import { INVOICE_CHARGE_NAME_PATTERN, USAGE_KEY_PREFIX } from "./invoice-charges";
import { addCharge, updateCharge, updateChargesWhere } from "./save-charge";

/** The usage records that a sync read for one subscription. */
export interface SyncedUsageRecords {
  subscription: ShopifySubscription;
  /** Oldest first. The list is complete from `since` on, or from the start if `since` is null. */
  records: ShopifyUsageRecord[];
  since: Date | null;
  readAt: Date;
}

const PURCHASE_STATUS_PHRASES = {
  pending: "awaits the merchant",
  active: "was approved and charged",
  declined: "was declined",
  expired: "lapsed without approval",
};

/**
 * Stores the amount that Shopify shows for a charge, or null if Shopify no longer lists the charge. The
 * charge's own amount stays as it was billed, so that a reconciliation can compare the two.
 */
async function saveShopifyAmount(
  tx: Tx,
  stored: Charge,
  shopifyAmount: bigint | null,
  provesOurs = false,
): Promise<void> {
  // A charge that was known only from its sale may turn out to be one that Tallyhouse posted before a
  // restore.
  const isOurs = stored.isOurs || provesOurs;
  if (stored.shopifyAmount !== shopifyAmount || stored.isOurs !== isOurs)
    await updateCharge(tx, stored.id, { shopifyAmount, isOurs });
}

async function mirrorPurchase(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  known: readonly Charge[],
  reported: ShopifyPurchase,
): Promise<void> {
  const { id: shopifyId, name, status, test, createdAt, price } = reported;
  const stored = known.find((charge) =>
    charge.shopifyId ? charge.shopifyId === shopifyId : charge.kind === "one_time" && charge.name === name,
  );
  if (stored?.status === status && stored.name === name) return saveShopifyAmount(tx, stored, price.minor);
  const data = {
    shopifyId,
    name,
    status,
    test,
    createdAt,
    amount: price.minor,
    shopifyAmount: price.minor,
    currency: price.currency,
    isOurs: stored?.isOurs || INVOICE_CHARGE_NAME_PATTERN.test(name),
  };
  const { id } = await (stored
    ? updateCharge(tx, stored.id, data)
    : addCharge(tx, { ...data, merchantId, kind: "one_time" }));
  if (stored && status === "pending") return;
  const summary = `${name}, ${formatMoney(price)}${test ? " as a test" : ""}, ${PURCHASE_STATUS_PHRASES[status]}`;
  await audit(tx, ctx, {
    kind: `charge.${status}`,
    summary,
    merchantId,
    subjectId: id,
    occurredAt: stored ? undefined : createdAt,
  });
}

async function mirrorUsageRecord(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  subscription: ShopifySubscription,
  reported: ShopifyUsageRecord,
): Promise<void> {
  const { id: shopifyId, description: name, idempotencyKey, createdAt, price } = reported;
  const data = {
    shopifyId,
    name,
    createdAt,
    status: "active",
    amount: price.minor,
    shopifyAmount: price.minor,
    currency: price.currency,
  } as const;
  const posting = await tx.operation.findFirst({ where: { merchantId, key: idempotencyKey ?? "" } });
  if (
    posting?.subjectId &&
    (await updateChargesWhere(tx, { id: posting.subjectId, kind: "usage", shopifyId: null }, data))
  )
    return;

  const { id: subscriptionId } = await tx.subscription.findUniqueOrThrow({
    where: { shopifyId: subscription.id },
  });
  // After a restore from a backup, Tallyhouse may not know a record that it posted. The idempotency key still
  // shows who posted it.
  const isOurs = idempotencyKey?.startsWith(USAGE_KEY_PREFIX) ?? false;
  const { id } = await addCharge(tx, {
    ...data,
    merchantId,
    subscriptionId,
    kind: "usage",
    isOurs,
    test: subscription.test,
  });
  await audit(tx, ctx, {
    kind: "charge.found",
    summary: `Usage charge of ${formatMoney(price)} found at Shopify: ${name}`,
    merchantId,
    subjectId: id,
    occurredAt: createdAt,
  });
}

/**
 * Adds or updates a charge for each purchase and usage record that a sync read. A stored usage charge that
 * Shopify should have listed, and did not, has its `shopifyAmount` cleared.
 */
export async function mirrorCharges(
  tx: Tx,
  ctx: Context,
  { merchant: { id: merchantId }, subscriptions }: Billing,
  purchases: readonly ShopifyPurchase[],
  usage: readonly SyncedUsageRecords[],
): Promise<void> {
  if (purchases.length + usage.length === 0) return;
  const known = await tx.charge.findMany({ where: { merchantId, kind: { in: ["one_time", "usage"] } } });
  const byId = new Map(known.map((charge) => [charge.shopifyId, charge]));
  for (const purchase of purchases) await mirrorPurchase(tx, ctx, merchantId, known, purchase);
  for (const { subscription, records, since, readAt } of usage) {
    for (const reported of records) {
      const stored = byId.get(reported.id);
      await (stored
        ? saveShopifyAmount(
            tx,
            stored,
            reported.price.minor,
            reported.idempotencyKey?.startsWith(USAGE_KEY_PREFIX),
          )
        : mirrorUsageRecord(tx, ctx, merchantId, subscription, reported));
    }
    const subscriptionId = subscriptions.find(({ shopifyId }) => shopifyId === subscription.id)?.id;
    const expected = known.filter(
      (each) =>
        each.subscriptionId === subscriptionId &&
        each.createdAt < readAt &&
        (!since || each.createdAt >= since),
    );
    for (const stored of expected.filter(({ shopifyId }) => records.every(({ id }) => id !== shopifyId)))
      await saveShopifyAmount(tx, stored, null);
  }
}
