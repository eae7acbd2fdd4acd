import { z } from "zod";
import { linesTotal } from "@/domain/store-billing/contract";
import { earliest } from "@/domain/time";
import { takeMerchantLock } from "@/server/accounts/merchants";
import { adminFor } from "@/server/gateway/clients";
import { dismissOperations } from "@/server/gateway/operations";
import { hashCustomer } from "@/server/metering/orders";
import { type Context, withShopifyActor } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { StoreContract } from "@/server/platform/generated/client";
import { findStore } from "@/server/store/access";
import {
  CONTRACT_ATTRIBUTE_KEYS,
  type ReportedContract,
  readSubscriptionContract,
} from "@/shopify/admin/contract-queries";
import {
  asContract,
  auditContract,
  isOurAttempt,
  loadAttempts,
  NO_CUSTOMER,
  type StoredContract,
} from "./stored-contract";

// Updates Tallyhouse's copy of a shopper's contract from Shopify. This file makes no billing decisions.

function contractFields(
  { keys }: Context,
  merchantId: string,
  theirs: ReportedContract,
  known: StoreContract | null,
) {
  const {
    status,
    createdAt,
    updatedAt,
    customer,
    currencyCode: currency,
    billingPolicy: billing,
    deliveryPolicy: delivery,
  } = theirs;
  const lines = theirs.lines.nodes;
  const idsOnLines = (field: "productId" | "variantId" | "sellingPlanId") =>
    lines.flatMap((line) => line[field] ?? []);
  // Shopify stops showing an order after 60 days.
  const originOrder = theirs.originOrder?.name ?? known?.originOrder ?? null;
  return {
    status,
    createdAt,
    updatedAt,
    currency,
    lines,
    originOrder,
    shopifyId: theirs.id,
    ...(customer && !known?.isErased
      ? {
          customerId: customer.id,
          customerHash: hashCustomer(keys, merchantId, { customerId: customer.id, customerEmail: null })
            .customerId,
          customerName: customer.displayName,
          customerEmail: customer.defaultEmailAddress?.emailAddress?.toLowerCase() ?? null,
        }
      : NO_CUSTOMER),
    hasPaymentMethod: theirs.customerPaymentMethod !== null,
    amount: linesTotal(lines, currency),
    productIds: idsOnLines("productId"),
    variantIds: idsOnLines("variantId"),
    sellingPlanIds: idsOnLines("sellingPlanId"),
    billingInterval: billing.interval,
    billingCount: billing.intervalCount,
    deliveryInterval: delivery.interval,
    deliveryCount: delivery.intervalCount,
    isPrepaid: billing.interval !== delivery.interval || billing.intervalCount !== delivery.intervalCount,
    minCycles: billing.minCycles,
    maxCycles: billing.maxCycles,
    importedId: known?.isErased ? known.importedId : customAttribute(theirs, "importedId"),
    cyclesBilled: Math.max(known?.cyclesBilled ?? 0, theirs.successes + Number(originOrder !== null)),
  };
}

const customAttribute = (
  { customAttributes }: ReportedContract,
  mark: keyof typeof CONTRACT_ATTRIBUTE_KEYS,
): string | null => customAttributes.find(({ key }) => key === CONTRACT_ATTRIBUTE_KEYS[mark])?.value ?? null;

async function mirrorAttempts(tx: Tx, contractId: string, { cycles }: ReportedContract): Promise<void> {
  const known = await loadAttempts(tx, contractId);
  for (const { index: cycle, attempts } of cycles)
    for (const { challengeUrl: _url, ...theirs } of attempts) {
      const ours = known.find(({ key }) => key === theirs.key);
      // A slow sync must not undo a final outcome. An attempt that staff abandoned has no failure code from
      // Shopify, so its failure is not final.
      const isFinal =
        ours?.status === "succeeded" ||
        (ours?.status === "failed" && ours.code !== null && theirs.status !== "succeeded");
      if (!ours)
        await tx.billingAttempt.create({
          data: { ...theirs, contractId, cycle, isOurs: isOurAttempt(theirs.key) },
        });
      else if (!isFinal && ours.status !== theirs.status)
        await tx.billingAttempt.update({ where: { id: ours.id }, data: theirs });
    }
}

/** A contract just after a sync: Tallyhouse's updated copy, and what Shopify reported (`theirs`). */
export interface SyncedContract {
  contract: StoredContract;
  theirs: ReportedContract;
}

/**
 * Abandons a billing attempt that Shopify has not accepted yet, if sending it would now be wrong: the
 * contract is no longer active, or the cycle is skipped, billed or has an attempt by someone else.
 */
async function dropOutdatedAttempt(tx: Tx, { contract, theirs }: SyncedContract): Promise<void> {
  const unsent = await tx.billingAttempt.findFirst({
    where: { contractId: contract.id, status: "creating" },
  });
  if (!unsent) return;
  const cycle = theirs.cycles.find(({ index }) => index === unsent.cycle);
  if (
    contract.status === "active" &&
    cycle &&
    !cycle.isBilled &&
    !cycle.isSkipped &&
    cycle.attempts.every(({ key }) => isOurAttempt(key))
  )
    return;
  const dismissed = await dismissOperations(tx, {
    merchantId: contract.merchantId,
    key: unsent.key,
    status: { in: ["queued", "failed", "unknown"] },
  });
  if (dismissed)
    await tx.billingAttempt.update({
      where: { id: unsent.id },
      data: { status: "failed", cause: "store", followedStatus: "failed" },
    });
}

/** Stores a contract as Shopify reported it. Returns null if a newer version is already stored. */
async function storeReportedContract(
  tx: Tx,
  ctx: Context,
  merchantId: string,
  theirs: ReportedContract,
): Promise<SyncedContract | null> {
  const now = ctx.clock.now();
  const ourId = z.uuid().safeParse(customAttribute(theirs, "ourId")).data;
  const known =
    (await tx.storeContract.findFirst({ where: { merchantId, shopifyId: theirs.id } })) ??
    (ourId ? await tx.storeContract.findFirst({ where: { merchantId, id: ourId, shopifyId: null } }) : null);
  const isNew = !known || known.status === "creating";
  if (!isNew && known.updatedAt > theirs.updatedAt) return null;

  const isResumed = !isNew && known.status !== "active" && theirs.status === "active";
  const data = {
    ...contractFields(ctx, merchantId, theirs, known),
    dueAt: now,
    ...(isResumed && { resumedAt: earliest([theirs.updatedAt, now]) }),
  };
  const contract = asContract(
    await (known
      ? tx.storeContract.update({ where: { id: known.id }, data })
      : tx.storeContract.create({ data: { ...data, merchantId } })),
  );
  await mirrorAttempts(tx, contract.id, theirs);
  if (!isNew && known.status !== contract.status)
    await auditContract(tx, withShopifyActor(ctx), contract, {
      kind: `contract.${contract.status}`,
      summary: `Contract ${contract.shopifyId} is ${contract.status}`,
    });
  return { contract, theirs };
}

/**
 * Syncs one contract from Shopify. `then` runs in the transaction that stores the contract, under the
 * merchant's lock.
 */
export async function syncContract(
  ctx: Context,
  merchantId: string,
  shopifyId: string,
  then?: (tx: Tx, reading: SyncedContract) => Promise<void>,
): Promise<void> {
  const last = await ctx.db.billingAttempt.findFirst({
    where: { contract: { merchantId, shopifyId } },
    orderBy: [{ createdAt: "desc" }, { id: "desc" }],
  });
  const openCycle = last?.status === "succeeded" ? undefined : last?.cycle;
  const theirs = await readSubscriptionContract(
    await adminFor(ctx, merchantId),
    shopifyId,
    ctx.clock.now(),
    openCycle,
  );
  if (!theirs) return;
  await ctx.db.$transaction(async (tx) => {
    await takeMerchantLock(tx, merchantId);
    const reading =
      (await findStore(tx, merchantId)) && (await storeReportedContract(tx, ctx, merchantId, theirs));
    if (!reading) return;
    await dropOutdatedAttempt(tx, reading);
    await then?.(tx, reading);
  });
}
