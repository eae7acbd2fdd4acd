import { COLLECTION_DELAY_MINUTES } from "@/domain/invoices/lifecycle";
import { MINUTE_MS } from "@/domain/time";
import type { BillingChannel } from "@/server/books/billing-channel";
import { updateInvoicesFromCharges } from "@/server/books/invoices";
import { storeCreditOperation, syncShopifyCredits } from "@/server/channels/shopify-credits";
import { refusalForFailedSync, syncMerchant } from "@/server/channels/sync";
import { syncTransactionsOf } from "@/server/channels/transactions";
import { refuseOnFault } from "@/server/gateway/clients";
import { whatShopifyCollects } from "./how-to-pay";
import { oneTimeChargeOperation, usageRecordOperation } from "./operations";
import {
  collectionOutlook,
  type OneTimeChargePlan,
  planOneTimeCharge,
  planUsageRecord,
  type UsageRecordPlan,
} from "./plan-collection";
import { storeOneTimeCharge, storeUsageRecord } from "./store-charge";

/**
 * Bills a Shopify shop through the Billing API: with usage records if the subscription takes them, and
 * otherwise with one-time charges.
 */
export const billingApiChannel: BillingChannel<UsageRecordPlan | OneTimeChargePlan> = {
  name: "Billing API",
  policy: {
    collectsBaseFee: false,
    needsSubscription: true,
    takesPayments: false,
    keepsCreditsInBalance: false,
    howGivenBack: {
      credit: "Issued as a credit, which Shopify sets against this app's charges.",
      refund: "Refunded through Shopify.",
    },
  },
  operationKinds: [usageRecordOperation, oneTimeChargeOperation],
  serves: ({ platform }) => platform === "shopify",

  async readHeadroom(ctx, merchantId) {
    const fault = await syncMerchant(ctx, merchantId);
    return fault && refusalForFailedSync(fault);
  },
  // An uninstalled shop cannot be synced, so its stored state is final.
  isHeadroomKnown: ({ install, merchant }) => install?.state === "ok" || merchant.block === "uninstalled",

  planCollection: (billing, owed, now) =>
    planUsageRecord(billing, owed, now) ?? planOneTimeCharge(billing, owed, now),
  collectionOutlook,
  collectionDates: (now) => ({ collectAt: new Date(now.getTime() + COLLECTION_DELAY_MINUTES * MINUTE_MS) }),
  // The sweep finds the invoice by its status and `collectAt`, so there is nothing to start or stop.
  startCollection: async () => {},
  stopCollection: async () => {},
  storeCharge: (tx, ctx, _billing, invoice, plan) =>
    plan.by === "usage"
      ? storeUsageRecord(tx, ctx, invoice, plan)
      : storeOneTimeCharge(tx, ctx, invoice, plan),
  updateCollection: updateInvoicesFromCharges,
  // `updateInvoicesFromCharges` sets the balance against an invoice just before each charge.
  applyBalance: async () => {},
  howToPay: (invoice) => [whatShopifyCollects(invoice)],

  async refreshCreditHistory(ctx, { merchant, install }) {
    // A credit does not need the shop's access token, so a failed sync is ignored.
    if (install) await syncMerchant(ctx, merchant.id);
    await syncShopifyCredits(ctx, merchant.id).catch(refuseOnFault);
    await syncTransactionsOf(ctx, merchant).catch(refuseOnFault);
  },
  async giveBack(tx, ctx, billing, note) {
    // Shopify has no API for a refund. A person makes it in the Partner Dashboard.
    if (note.method === "credit") await storeCreditOperation(tx, ctx, billing, note);
  },
};
