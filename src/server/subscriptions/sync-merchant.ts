import { CONNECTION_STATES } from "@/domain/connection";
import { found, Refusal } from "@/domain/errors";
import { trialEndOf } from "@/domain/subscriptions/trial";
import { noteFirstBaseFee } from "@/server/charges/base-fee-charges";
import { mirrorCharges, type ReportedUsage, readNewUsage } from "@/server/charges/mirror-charges";
import { announceChange } from "@/server/deliveries/announce";
import { adminFor } from "@/server/installs/admin-for";
import { followCollection } from "@/server/invoices/follow-collection";
import { ofMerchant } from "@/server/merchants/get-merchant";
import { findAtShopify } from "@/server/operations/find-at-shopify";
import { sendOperation } from "@/server/operations/send-operation";
import { matchTransactions } from "@/server/partner/match-transactions";
import { asShopify, type Context, SYSTEM } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { defineJob } from "@/server/platform/queue";
import { readBilling, type ShopBilling } from "@/shopify/admin/queries";
import { ShopifyFault } from "@/shopify/errors";
import { followSubscriptions } from "./follow-subscriptions";
import { type Billing, loadBilling, lockBilling } from "./load-billing";
import { mirrorSubscriptions } from "./mirror-subscriptions";
import { nextSyncAt, noteFault, noteShop } from "./note-connection";
import { cancelExtra, dropLateWithdrawals, publishIfChanged, withdrawOlderOffers } from "./tidy-at-shopify";

interface Report {
  shop: ShopBilling;
  usage: ReportedUsage[];
}

async function takeReadingNumber({ db, clock }: Context, merchantId: string): Promise<number> {
  const [install] = await db.$queryRaw<{ lastReading: number }[]>`
    INSERT INTO "Install" ("merchantId", "confirmedAt", "lastReading") SELECT id, ${clock.now()}, 1 FROM "Merchant" WHERE id = ${merchantId}::uuid
    ON CONFLICT ("merchantId") DO UPDATE SET "lastReading" = "Install"."lastReading" + 1 RETURNING "lastReading"`;
  return found(install, "merchant").lastReading;
}

async function readShopify(ctx: Context, merchantId: string): Promise<Report | ShopifyFault> {
  try {
    const admin = await adminFor(ctx, merchantId);
    const shop = await readBilling(admin);
    if (shop.clientId !== ctx.shopify.clientId)
      return new ShopifyFault("forbidden", "The token belongs to another app than SHOPIFY_CLIENT_ID.");
    return { shop, usage: await readNewUsage(ctx.db, admin, await loadBilling(ctx.db, merchantId), shop) };
  } catch (error) {
    if (error instanceof ShopifyFault) return error;
    throw error;
  }
}

/** A shop that subscribed before we knew it has had its trial, whatever its install was given. */
async function countEarlierTrial(
  tx: Tx,
  { merchant, install }: Billing,
  { subscriptions }: ShopBilling,
): Promise<void> {
  const earlier = subscriptions.find(({ status }) => status === "cancelled");
  if (install?.syncedAt || !earlier || merchant.billingStartsAt) return;
  await tx.merchant.update({ where: { id: merchant.id }, data: { trialEndsAt: trialEndOf(earlier) } });
}

/** Returns the writes that Shopify's state calls for. */
async function applyReport(
  tx: Tx,
  ctx: Context,
  known: Billing,
  { shop, usage }: Report,
  reading: number,
): Promise<Operation[]> {
  const merchantId = known.merchant.id;
  await noteShop(tx, ctx, known, shop);
  await countEarlierTrial(tx, known, shop);
  await mirrorSubscriptions(tx, ctx, known, shop.subscriptions);
  await mirrorCharges(tx, ctx, merchantId, shop.purchases, usage);
  const { chosen, extras, startsAt } = await followSubscriptions(tx, ctx, merchantId);
  const block = chosen?.status === "frozen" ? "frozen" : null;
  if (block !== known.merchant.block)
    await tx.merchant.update({ where: { id: merchantId }, data: { block } });
  await findAtShopify(tx, ctx, merchantId);

  const billing = await loadBilling(tx, merchantId);
  if (chosen && startsAt) await noteFirstBaseFee(tx, billing, chosen, startsAt, ctx.clock.now());
  await matchTransactions(tx, ctx, billing);
  await tx.install.update({
    where: { merchantId },
    data: { appliedReading: reading, syncDueAt: nextSyncAt(billing, ctx.clock.now()) },
  });
  await followCollection(tx, ctx, billing);
  await dropLateWithdrawals(tx, billing);
  const ours = { ...ctx, actor: { ...SYSTEM, source: "sync" } } satisfies Context;
  const writes = await withdrawOlderOffers(tx, ours, billing);
  for (const extra of extras) writes.push(await cancelExtra(tx, ours, extra));
  writes.push(await publishIfChanged(tx, ours, billing, shop, reading));
  return writes.filter((operation) => operation !== null);
}

/**
 * The one function that maps Shopify's state onto ours. A webhook, a callback, a page and the sweep are each
 * only a reason to call it. Returns what went wrong, if Shopify could not be read.
 */
export async function syncMerchant(asker: Context, merchantId: string): Promise<ShopifyFault | null> {
  const ctx = asShopify(asker);
  const reading = await takeReadingNumber(ctx, merchantId);
  const report = await readShopify(ctx, merchantId);
  const fault = report instanceof ShopifyFault ? report : null;

  const writes = await ctx.db.$transaction(async (tx) => {
    const known = await lockBilling(tx, merchantId);
    if (known.install?.state === "uninstalled" || reading < (known.install?.appliedReading ?? 0)) return [];
    const needed =
      report instanceof ShopifyFault
        ? await noteFault(tx, ctx, known, report).then(() => [])
        : await applyReport(tx, ctx, known, report, reading);
    await announceChange(tx, ctx, merchantId);
    return needed;
  });
  for (const operation of writes) await sendOperation(ctx, operation);
  // Each cancellation is stored once, so this ends.
  return writes.some(({ subjectId }) => subjectId) ? syncMerchant(ctx, merchantId) : fault;
}

/** For an action that must not run on old knowledge. */
export async function syncOrRefuse(ctx: Context, merchantId: string): Promise<void> {
  const fault = await syncMerchant(ctx, merchantId);
  if (fault)
    throw new Refusal("shopify_unavailable", `${fault.message} ${CONNECTION_STATES[fault.state].advice}`);
}

export const syncJob = defineJob({
  name: "subscriptions_sync",
  input: ofMerchant,
  // A fault is noted on the merchant, and the sweep comes back.
  run: async (ctx, { merchantId }) => void (await syncMerchant(ctx, merchantId)),
});
