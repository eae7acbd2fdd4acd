import Big from "big.js";
import { FEE_METER, totalQuantity } from "@/domain/app-pricing/contract";
import { meteredAgreementAt } from "@/domain/invoices/overage-lines";
import { accountOf } from "@/server/merchants/get-merchant";
import { sendOperation } from "@/server/operations/send-operation";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import type { Billing } from "@/server/subscriptions/load-billing";
import { lockBilling } from "@/server/subscriptions/load-billing";
import { loadUsage } from "@/server/usage/load-usage";
import { contractForEvents, storeReport } from "./store-report";

/** By meter, all the units that were used while Shopify priced that meter. */
async function usedUnderAppPricing(tx: Tx, { merchant }: Billing, now: Date): Promise<Map<string, number>> {
  const account = accountOf(merchant);
  const start = merchant.agreements.find(({ shopifyMeters }) => shopifyMeters?.length)?.effectiveFrom;
  const used = new Map<string, number>();
  if (!account || !start) return used;
  for (const { meter, from, quantity } of await loadUsage(tx, merchant.id, account, {
    start,
    end: new Date(now.getTime() + 1),
  }))
    if (meteredAgreementAt(account, from)?.shopifyMeters?.includes(meter))
      used.set(meter, (used.get(meter) ?? 0) + quantity);
  return used;
}

/** Each meter gets what was used minus what was reported, so late usage lands in the running cycle. */
async function storeReports(tx: Tx, ctx: Context, merchantId: string): Promise<Operation[]> {
  const billing = await lockBilling(tx, merchantId);
  const open = contractForEvents(billing, ctx.clock.now());
  if (!open) return [];
  const used = await usedUnderAppPricing(tx, billing, ctx.clock.now());
  const standing = await tx.usageReport.findMany({
    where: { merchantId, status: { in: ["unconfirmed", "confirmed"] } },
  });
  const operations = [];
  for (const { handle: meter } of open.contract.meters.filter(({ handle }) => handle !== FEE_METER)) {
    const reports = standing.filter((each) => each.meter === meter);
    const owed = new Big(used.get(meter) ?? 0).minus(totalQuantity(reports));
    // A reversal cannot take the running cycle's meter below zero. The rest comes off later usage.
    const floor = totalQuantity(
      reports.filter(
        ({ subscriptionId, cycleEnd }) =>
          subscriptionId === open.subscription.id && cycleEnd.toISOString() === open.contract.endsAt,
      ),
    ).neg();
    const quantity = (owed.lt(floor) ? floor : owed).toFixed();
    if (!new Big(quantity).eq(0))
      operations.push(
        await storeReport(tx, ctx, billing, open, {
          meter,
          quantity,
          summary: `Report of ${quantity} ${meter}`,
        }),
      );
  }
  return operations;
}

/** Shopify must just have been read, so that units which it has already are known. */
export async function reportUsageToShopify(ctx: Context, merchantId: string): Promise<number> {
  const operations = await ctx.db.$transaction((tx) => storeReports(tx, ctx, merchantId));
  for (const operation of operations) await sendOperation(ctx, operation);
  return operations.length;
}
