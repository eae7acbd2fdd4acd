import { formatMoney } from "@/domain/money";
import { plural } from "@/domain/text";
import { eraseShopDetails } from "@/server/accounts/connections";
import { eraseContactDetails, lockMerchant } from "@/server/accounts/merchants";
import { sealBooks } from "@/server/books/invoices";
import { eraseWebhookContents } from "@/server/gateway/webhook-inbox";
import { discardImport, eraseImports } from "@/server/metering/imports";
import {
  anonymiseOrders,
  eraseOrders,
  hashCustomer,
  lockOrders,
  shopperFilter,
} from "@/server/metering/orders";
import { eraseNotes } from "@/server/office/history";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { unseal } from "@/server/platform/keys";
import { eraseShopperFromStore, eraseStore } from "@/server/store/store-billing";
import type { Shopper } from "@/shopify/webhooks/events";
import { NO_SHOPPER_IDENTITY } from "./data-requests";

/**
 * Discards a merchant's unfinished imports, or only those among `importIds`. A whole upload is discarded,
 * because one shopper cannot be cut out of a file.
 */
async function discardUploads(ctx: Context, merchantId: string, importIds?: string[]): Promise<void> {
  const waiting = await ctx.db.orderImport.findMany({
    where: {
      merchantId,
      id: importIds && { in: importIds },
      status: { in: ["uploading", "checking", "needs_input", "ready"] },
    },
  });
  for (const { id } of waiting) await discardImport(ctx, id, "Shopify asked for data in it to be erased.");
}

async function eraseWebhookBodies(
  tx: Tx,
  { keys }: Context,
  shop: string,
  { customerId, customerEmail }: Shopper,
): Promise<void> {
  const kept = await tx.webhook.findMany({
    where: { shop, body: { not: null }, topic: { not: "customers/redact" } },
  });
  const mentions = (text: string) =>
    (customerEmail && text.includes(customerEmail)) ||
    (customerId && new RegExp(`\\b${customerId}\\b`).test(text));
  const ids = kept
    .filter(({ body }) => body && mentions(unseal(keys.webhooks, body).toString().toLowerCase()))
    .map(({ id }) => id);
  await eraseWebhookContents(tx, { id: { in: ids } });
}

/**
 * Erases a shopper by replacing their hashes with a random value. Their orders still belong to one customer,
 * so no fee changes, but nothing identifies the shopper any more.
 */
export async function redactCustomer(ctx: Context, merchantId: string, shopper: Shopper): Promise<void> {
  const hashed = { ...hashCustomer(ctx.keys, merchantId, shopper), orderIds: shopper.orderIds };
  const staged = await ctx.db.orderCopy.findMany({
    where: await shopperFilter(ctx.db, merchantId, hashed),
    distinct: "importId",
    select: { importId: true },
  });
  await discardUploads(
    ctx,
    merchantId,
    staged.flatMap(({ importId }) => importId ?? []),
  );

  await ctx.db.$transaction(async (tx) => {
    await lockOrders(tx, merchantId);
    const where = await shopperFilter(tx, merchantId, hashed);
    const orderCount = await anonymiseOrders(tx, where);
    await tx.privacyRequest.updateMany({
      where,
      data: { ...NO_SHOPPER_IDENTITY, answeredAt: ctx.clock.now() },
    });
    await eraseWebhookBodies(tx, ctx, (await lockMerchant(tx, merchantId)).domain, shopper);
    await eraseShopperFromStore(tx, ctx.keys, merchantId, shopper);
    await audit(tx, ctx, {
      kind: "privacy.customer_erased",
      summary: `Erased a shopper's identity from ${plural(orderCount, "order")}`,
      merchantId,
    });
  }, LONG_TRANSACTION);
}

/**
 * Erases a shop's orders, shoppers, notes and contact details. What was billed stays, because it is the
 * company's own financial record.
 */
export async function redactShop(ctx: Context, merchantId: string): Promise<void> {
  await discardUploads(ctx, merchantId);
  await ctx.db.$transaction(async (tx) => {
    const unpaid = (await sealBooks(tx, ctx, merchantId)).map(formatMoney);
    await eraseOrders(tx, merchantId);
    await eraseImports(tx, merchantId);
    await eraseNotes(tx, merchantId);
    await eraseStore(tx, merchantId);
    await tx.privacyRequest.deleteMany({ where: { merchantId } });
    await eraseShopDetails(tx, merchantId);
    const { domain } = await eraseContactDetails(tx, await lockMerchant(tx, merchantId));
    await eraseWebhookContents(tx, { shop: domain, topic: { not: "shop/redact" } });
    const after = unpaid.length > 0 ? { "Success fees left uncollected": unpaid.join(", ") } : undefined;
    await audit(tx, ctx, {
      kind: "privacy.shop_erased",
      summary: "Erased the shop's orders, notes and contact details",
      merchantId,
      after,
    });
  }, LONG_TRANSACTION);
}
