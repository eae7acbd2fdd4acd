// The writes to Shopify for a merchant on App Pricing.

import { z } from "zod";
import { isLive } from "@/domain/subscriptions/lifecycle";
import { asSubscription } from "@/server/accounts/merchants";
import { markChargeReceived, setChargeStatus } from "@/server/books/charges";
import { setProrated } from "@/server/channels/subscriptions";
import { defineOperation } from "@/server/gateway/operations";
import type { Tx } from "@/server/platform/db";
import { cancelAppPricingContract } from "@/shopify/partner/contract";

export const cancelContractOperation = defineOperation({
  name: "subscription.pricing_cancel_requested",
  input: z.object({ shopId: z.string(), prorate: z.boolean(), atCycleEnd: z.boolean() }),
  send: ({ partner }, input) => cancelAppPricingContract(partner(), input),
  abandoned: (tx, id) => setProrated(tx, id, false),
  async happened(tx, id, { atCycleEnd }) {
    const subscription = asSubscription(await tx.subscription.findUniqueOrThrow({ where: { id } }));
    return !isLive(subscription) || (atCycleEnd && subscription.contract?.endsWithCycle);
  },
});

/**
 * Marks an unconfirmed report and its charge as failed. Its units are then owed again, and are reported under
 * a new idempotency key.
 */
export async function failReport(tx: Tx, id: string): Promise<void> {
  const failed = await tx.usageReport.updateManyAndReturn({
    where: { id, status: "unconfirmed" },
    data: { status: "failed" },
  });
  for (const { chargeId } of failed) if (chargeId) await setChargeStatus(tx, chargeId, "failed");
}

async function markReportReceived(tx: Tx, id: string): Promise<void> {
  const { chargeId } = await tx.usageReport.findUniqueOrThrow({ where: { id } });
  if (chargeId) await markChargeReceived(tx, chargeId);
}

export const usageReportOperation = defineOperation({
  name: "usage.reported",
  quiet: true,
  input: z.object({
    shopId: z.string(),
    meter: z.string(),
    quantity: z.string(),
    timestamp: z.string(),
    key: z.string(),
  }),
  repeatable: true,
  send: ({ sendEvent }, event) => sendEvent(event),
  succeeded: markReportReceived,
  confirmed: markReportReceived,
  abandoned: failReport,
  happened: (tx, id) => tx.usageReport.count({ where: { id, status: "confirmed" } }),
});

/** A report to the fee meter, which collects an invoice. */
export const feeReportOperation = defineOperation({
  ...usageReportOperation,
  name: "charge.reported",
  quiet: undefined,
  usesHeadroom: true,
});
