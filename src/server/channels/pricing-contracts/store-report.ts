import { type AppPricingContract, REPORTING_GRACE_AFTER_UNINSTALL_MS } from "@/domain/app-pricing/contract";
import { type Billing, continuingSubscription, type StoredSubscription } from "@/server/accounts/merchants";
import { storeOperation } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import { sha256 } from "@/server/platform/keys";
import { feeReportOperation, usageReportOperation } from "./operations";

/** A contract that accepts reports now, and the timestamp to put on them. */
export interface ReportableContract {
  subscription: StoredSubscription;
  contract: AppPricingContract;
  timestamp: Date;
}

/** Returns the merchant's contract that accepts reports now, or null if nothing can be reported. */
export function reportableContractOf(billing: Billing, now: Date): ReportableContract | null {
  const { merchant, subscriptions } = billing;
  const isUninstalled = merchant.block === "uninstalled";
  const subscription = isUninstalled
    ? subscriptions.find(({ id }) => id === merchant.agreements.at(-1)?.subscriptionId)
    : continuingSubscription(billing);
  const { contract, endedAt, isMissing } = subscription ?? {};
  if (
    !subscription ||
    !contract ||
    contract.isOnTrial ||
    isMissing ||
    merchant.block === "frozen" ||
    merchant.restoreHold
  )
    return null;
  if (isUninstalled && (!endedAt || now.getTime() - endedAt.getTime() >= REPORTING_GRACE_AFTER_UNINSTALL_MS))
    return null;
  // Shopify accepts only a timestamp that is in the running cycle, and before any uninstall.
  const timestamp = isUninstalled && endedAt ? new Date(endedAt.getTime() - 1000) : now;
  return timestamp < new Date(contract.endsAt) ? { subscription, contract, timestamp } : null;
}

interface NewReport {
  meter: string;
  quantity: string;
  chargeId?: string;
  summary: string;
}

/**
 * Stores a report to a meter, and returns the operation that will send it. The idempotency key is made from
 * the report's quantity and its position among the meter's reports. Call it under the merchant's lock.
 */
export async function storeUsageReport(
  tx: Tx,
  ctx: Context,
  { merchant }: Billing,
  open: ReportableContract,
  { summary, ...units }: NewReport,
): Promise<Operation> {
  const { meter, quantity, chargeId } = units;
  const merchantId = merchant.id;
  const place = await tx.usageReport.count({ where: { merchantId, meter } });
  const key = `tallyhouse-${sha256(`${merchantId} ${meter} ${place} ${quantity}`).slice(0, 40)}`;
  const { id } = await tx.usageReport.create({
    data: {
      ...units,
      merchantId,
      subscriptionId: open.subscription.id,
      cycleEnd: open.contract.endsAt,
      status: "unconfirmed",
      createdAt: ctx.clock.now(),
    },
  });
  const input = {
    shopId: merchant.shopId ?? "",
    meter,
    quantity,
    timestamp: open.timestamp.toISOString(),
    key,
  };
  return storeOperation(
    tx,
    ctx,
    { merchantId, key },
    { kind: chargeId ? feeReportOperation : usageReportOperation, input, subjectId: id, summary },
  );
}
