import type { Contract } from "@/domain/app-pricing/contract";
import { CONNECTION_STATES, isPassing } from "@/domain/connection";
import { Refusal } from "@/domain/errors";
import { NOT_AT_SHOPIFY } from "@/domain/platforms";
import { trialEndOf } from "@/domain/subscriptions/trial";
import {
  besideContract,
  mirrorContract,
  readContractIfAny,
} from "@/server/app-pricing/mirror-pricing-contract";
import { noteFirstReading } from "@/server/backups/first-reading";
import { noteFirstBaseFee } from "@/server/charges/base-fee-charges";
import type { UsageReading } from "@/server/charges/mirror-charges";
import { mirrorCharges, readNewUsage } from "@/server/charges/mirror-charges";
import { announceChange } from "@/server/deliveries/announce";
import { adminFor } from "@/server/installs/admin-for";
import { followCollection } from "@/server/invoices/follow-collection";
import { loadMerchant, ofMerchant } from "@/server/merchants/get-merchant";
import { setBlock } from "@/server/merchants/set-block";
import { findAtShopify } from "@/server/operations/find-at-shopify";
import { sendOperation } from "@/server/operations/send-operation";
import { matchTransactions } from "@/server/partner/match-transactions";
import { asShopify, type Context, SYSTEM } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { keepingIf } from "@/server/platform/db";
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
  usage: UsageReading[];
  contract: Contract | null | undefined;
}

async function takeReadingNumber({ db, clock }: Context, merchantId: string): Promise<number> {
  const [install] = await db.$queryRaw<{ lastReading: number }[]>`
    INSERT INTO "Install" ("merchantId", "confirmedAt", "lastReading") SELECT id, ${clock.now()}, 1 FROM "Merchant" WHERE id = ${merchantId}::uuid AND platform = 'shopify'
    ON CONFLICT ("merchantId") DO UPDATE SET "lastReading" = "Install"."lastReading" + 1 RETURNING "lastReading"`;
  if (install) return install.lastReading;
  await loadMerchant(db, merchantId);
  throw new Refusal("conflict", NOT_AT_SHOPIFY);
}

async function readShopify(ctx: Context, merchantId: string): Promise<Report | ShopifyFault> {
  try {
    const admin = await adminFor(ctx, merchantId);
    const shop = await readBilling(admin);
    if (shop.clientId !== ctx.shopify.clientId)
      return new ShopifyFault("forbidden", "The token belongs to another app than SHOPIFY_CLIENT_ID.");
    const known = await loadBilling(ctx.db, merchantId);
    const contract = await readContractIfAny(ctx, known, shop);
    shop.subscriptions = besideContract(known, shop.subscriptions, contract);
    return { shop, contract, usage: await readNewUsage(ctx, admin, known, shop) };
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
  { shop, usage, contract }: Report,
  reading: number,
): Promise<Operation[]> {
  const merchantId = known.merchant.id;
  await noteFirstReading(tx, known, contract);
  await noteShop(tx, ctx, known, shop);
  await countEarlierTrial(tx, known, shop);
  await mirrorSubscriptions(tx, ctx, known, shop.subscriptions);
  if (contract !== undefined) await mirrorContract(tx, ctx, await loadBilling(tx, merchantId), contract);
  await mirrorCharges(tx, ctx, known, shop.purchases, usage);
  const { chosen, extras, startsAt } = await followSubscriptions(tx, ctx, merchantId);
  await setBlock(tx, ctx, known.merchant, chosen?.status === "frozen" ? "frozen" : null);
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
  // Which of two modes to end is a person's to say.
  for (const extra of extras.filter((each) => !each.contract && !chosen?.contract))
    writes.push(await cancelExtra(tx, ours, extra));
  writes.push(await publishIfChanged(tx, ours, billing, shop, reading));
  return writes.filter((operation) => operation !== null);
}

/** Sees what a sync is about to commit, and rolls it back by returning false. `cancels` are the writes that would follow. */
export type Vet = (
  tx: Tx,
  change: { before: Billing; after: Billing; cancels: string[]; fault: ShopifyFault | null },
) => Promise<boolean>;

/**
 * The one function that maps Shopify's state onto ours. A webhook, a callback, a page, the sweep and a reconciliation
 * are each only a reason to call it. Returns what went wrong, if Shopify could not be read.
 */
export async function syncMerchant(
  asker: Context,
  merchantId: string,
  vet?: Vet,
): Promise<ShopifyFault | null> {
  const ctx = asShopify(asker);
  const reading = await takeReadingNumber(ctx, merchantId);
  const report = await readShopify(ctx, merchantId);
  const fault = report instanceof ShopifyFault ? report : null;
  let writes: Operation[] = [];
  const isKept = await keepingIf(ctx.db, async (tx) => {
    const before = await lockBilling(tx, merchantId);
    if (before.install?.state !== "uninstalled" && reading >= (before.install?.appliedReading ?? 0)) {
      if (report instanceof ShopifyFault) {
        await noteFault(tx, ctx, before, report);
        if (!isPassing(report.state)) await matchTransactions(tx, ctx, await loadBilling(tx, merchantId));
      } else writes = await applyReport(tx, ctx, before, report, reading);
      await announceChange(tx, ctx, merchantId);
    }
    const cancels = writes.filter(({ subjectId }) => subjectId).map(({ summary }) => summary);
    return !vet || vet(tx, { before, after: await loadBilling(tx, merchantId), cancels, fault });
  });
  if (!isKept) return fault;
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
