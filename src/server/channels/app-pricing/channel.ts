import { FEE_METER, feeMeterQuantityFor } from "@/domain/app-pricing/contract";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { formatMoney, type Money } from "@/domain/money";
import type { Billing } from "@/server/accounts/merchants";
import type { BillingChannel, ChargePlan, CollectionStep } from "@/server/books/billing-channel";
import { addInvoiceCharge } from "@/server/books/charges";
import type { StoredInvoice } from "@/server/books/documents";
import {
  billingApiChannel,
  planUsageRecord,
  storeUsageRecord,
  type UsageRecordPlan,
} from "@/server/channels/billing-api";
import {
  cancelContractOperation,
  feeReportOperation,
  type ReportableContract,
  reportableContractOf,
  storeUsageReport,
  usageReportOperation,
} from "@/server/channels/pricing-contracts";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";

interface FeeReportPlan extends ChargePlan {
  by: "event";
  /** The units on the fee meter that cost exactly `price`. */
  quantity: string;
  open: ReportableContract;
}

const NO_FEE_METER = `The plan has no meter ${FEE_METER} with one price for each unit, in this currency. Add it at Shopify.`;

/**
 * Plans a report to the fee meter, or a usage record if the merchant still has a Billing API subscription.
 */
function planCollection(
  billing: Billing,
  owed: Money,
  now: Date,
): CollectionStep<FeeReportPlan | UsageRecordPlan> {
  const open = reportableContractOf(billing, now);
  const quantity = open && feeMeterQuantityFor(open.contract, owed);
  if (open && quantity) return { by: "event", price: owed, needsApproval: false, quantity, open };
  // A merchant who is moving to App Pricing keeps their Billing API subscription until they pick the new
  // plan.
  return (
    planUsageRecord(billing, owed, now) ?? {
      by: "waiting",
      obstacle: open ? NO_FEE_METER : "App Pricing can collect an invoice only during a paid cycle.",
    }
  );
}

async function storeFeeReport(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  invoice: StoredInvoice,
  { price, quantity, open }: FeeReportPlan,
): Promise<Operation> {
  const { id: chargeId } = await addInvoiceCharge(tx, ctx, invoice, price, {
    kind: "event",
    subscriptionId: open.subscription.id,
    periodEnd: open.contract.endsAt,
  });
  return storeUsageReport(tx, ctx, billing, open, {
    meter: FEE_METER,
    quantity,
    chargeId,
    summary: `Report of ${formatMoney(price)} for ${invoiceName(invoice)}`,
  });
}

/**
 * Bills a Shopify shop through App Pricing, by reporting each invoice to the plan's fee meter. Syncing the
 * shop and giving money back work as they do under the Billing API.
 */
export const appPricingChannel: BillingChannel<FeeReportPlan | UsageRecordPlan> = {
  ...billingApiChannel,
  name: "App Pricing",
  operationKinds: [feeReportOperation, usageReportOperation, cancelContractOperation],
  serves: ({ billingMode, block, agreements }) =>
    billingMode === "app_pricing" ||
    // The last plan's meter takes reports for a day after an uninstall, whichever mode staff have set since.
    (block === "uninstalled" && Boolean(agreements.at(-1)?.shopifyMeters?.includes(FEE_METER))),
  planCollection,
  collectionOutlook(billing, now) {
    const outlook = billingApiChannel.collectionOutlook(billing, now);
    const isLastDay = billing.merchant.block === "uninstalled" && reportableContractOf(billing, now);
    return isLastDay
      ? {
          ...outlook,
          ending: "Collect it within 24 hours of the uninstall. Shopify accepts no report after that.",
        }
      : outlook;
  },
  storeCharge: (tx, ctx, billing, invoice, plan) =>
    plan.by === "event"
      ? storeFeeReport(tx, ctx, billing, invoice, plan)
      : storeUsageRecord(tx, ctx, invoice, plan),
};
