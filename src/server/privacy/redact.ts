import { groupBy } from "@/domain/collections";
import { formatMoney } from "@/domain/money";
import { CustomerMatcher } from "@/domain/orders/customers";
import { plural } from "@/domain/text";
import { earliest } from "@/domain/time";
import { discardImport } from "@/server/imports/discard-import";
import { sealBooks } from "@/server/invoices/seal-books";
import { lockMerchant } from "@/server/merchants/get-merchant";
import { hashCustomer } from "@/server/orders/hash-customer";
import { referralApplier } from "@/server/orders/referrals";
import { changingOrders, lockOrders } from "@/server/orders/write-orders";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { randomToken, unseal } from "@/server/platform/keys";
import { record } from "@/server/platform/ledger";
import { eraseShopperFromStore, eraseStore } from "@/server/store-billing/erase";
import type { Shopper } from "@/shopify/webhooks/events";
import { FORGOTTEN } from "./data-requests";
import { shopperFilter } from "./find-shopper";

/** An upload is erased whole, since one shopper cannot be cut out of it. */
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
  await tx.webhook.updateMany({ where: { id: { in: ids } }, data: { body: null } });
}

/** Swaps the shopper's hashes for a random mark. Their orders stay one customer's, so no fee changes, but nothing leads to them. */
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
    const orders = await tx.order.findMany({ where });
    const referred = await referralApplier(tx, merchantId, orders);
    const matcher = new CustomerMatcher();
    for (const order of orders) matcher.see(order);

    for (const [customer, theirs] of groupBy(orders, (order) => matcher.customerOf(order))) {
      const keys = theirs.map(({ key }) => key);
      // The app's referral goes, so its date moves onto the orders.
      const referredAt = earliest(theirs.map((order) => referred(order).referredAt)) ?? undefined;
      const data = { customerId: customer && randomToken(16), customerEmail: null, referredAt };
      await tx.order.updateMany({ where: { merchantId, key: { in: keys } }, data });
      await tx.orderCopy.updateMany({ where: { merchantId, orderKey: { in: keys } }, data });
    }
    await tx.orderCopy.updateMany({ where, data: { customerId: null, customerEmail: null } });
    await tx.referral.deleteMany({ where });
    await tx.privacyRequest.updateMany({ where, data: { ...FORGOTTEN, answeredAt: ctx.clock.now() } });
    await eraseWebhookBodies(tx, ctx, (await lockMerchant(tx, merchantId)).domain, shopper);
    await eraseShopperFromStore(tx, ctx.keys, merchantId, shopper);
    await record(tx, ctx, {
      kind: "privacy.customer_erased",
      summary: `Erased a shopper's identity from ${plural(orders.length, "order")}`,
      merchantId,
    });
  }, LONG_TRANSACTION);
}

/** Erases the shop's orders, shoppers, notes and contact details. What was billed stays, as our own financial record. */
export async function redactShop(ctx: Context, merchantId: string): Promise<void> {
  await discardUploads(ctx, merchantId);
  await ctx.db.$transaction(async (tx) => {
    const where = { merchantId };
    const unpaid = (await sealBooks(tx, ctx, merchantId)).map(formatMoney);
    await changingOrders(tx, merchantId, () => tx.order.deleteMany({ where }));
    await tx.referral.deleteMany({ where });
    await tx.orderExclusion.deleteMany({ where });
    await tx.orderCopy.deleteMany({ where });
    await tx.orderRefund.deleteMany({ where });
    await tx.neededRate.deleteMany({ where });
    await tx.orderImport.deleteMany({ where });
    await tx.note.deleteMany({ where });
    await eraseStore(tx, merchantId);
    await tx.privacyRequest.deleteMany({ where });
    await tx.install.updateMany({ where, data: { shopName: null, shopEmail: null } });
    const { domain } = await lockMerchant(tx, merchantId);
    await tx.merchant.update({
      where: { id: merchantId },
      data: { name: domain, email: null },
    });
    await tx.webhook.updateMany({
      where: { shop: domain, topic: { not: "shop/redact" } },
      data: { body: null },
    });
    const after = unpaid.length > 0 ? { "Success fees left uncollected": unpaid.join(", ") } : undefined;
    await record(tx, ctx, {
      kind: "privacy.shop_erased",
      summary: "Erased the shop's orders, notes and contact details",
      merchantId,
      after,
    });
  }, LONG_TRANSACTION);
}
