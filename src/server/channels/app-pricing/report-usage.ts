import Big from "big.js";
import { totalQuantity } from "@/domain/app-pricing/contract";
import { lockBilling } from "@/server/accounts/merchants";
import {
  loadUnreportedUnits,
  reportableContractOf,
  storeUsageReport,
} from "@/server/channels/pricing-contracts";
import { sendOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";

/**
 * Stores a report for each meter of the units used minus the units already reported, so late usage is billed
 * in the running cycle. Returns the operations to send.
 */
async function storeReports(tx: Tx, ctx: Context, merchantId: string): Promise<Operation[]> {
  const billing = await lockBilling(tx, merchantId);
  const open = reportableContractOf(billing, ctx.clock.now());
  if (!open) return [];
  const { subscription, contract } = open;
  const inCycle = await tx.usageReport.findMany({
    where: {
      subscriptionId: subscription.id,
      merchantId,
      cycleEnd: contract.endsAt,
      status: { in: ["unconfirmed", "confirmed"] },
    },
  });
  const operations = [];
  for (const { meter, subscriptionId, quantity: owed } of await loadUnreportedUnits(
    tx,
    billing,
    ctx.clock.now(),
  )) {
    if (subscriptionId !== subscription.id) continue;
    // A reversal cannot take the running cycle's meter below zero. The rest is deducted from later usage.
    const floor = totalQuantity(inCycle.filter((each) => each.meter === meter)).neg();
    const quantity = (owed.lt(floor) ? floor : owed).toFixed();
    if (!new Big(quantity).eq(0))
      operations.push(
        await storeUsageReport(tx, ctx, billing, open, {
          meter,
          quantity,
          summary: `Report of ${quantity} ${meter}`,
        }),
      );
  }
  return operations;
}

/**
 * Sends a merchant's unreported usage to Shopify's meters, and returns the number of reports. Sync the shop
 * just before calling this, so that units which Shopify already has are not reported again.
 */
export async function reportUsageToShopify(ctx: Context, merchantId: string): Promise<number> {
  const operations = await ctx.db.$transaction((tx) => storeReports(tx, ctx, merchantId));
  for (const operation of operations) await sendOperation(ctx, operation);
  return operations.length;
}
