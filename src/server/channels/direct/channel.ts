import { Refusal } from "@/domain/errors";
import { isBilledDirectly, NOT_AT_SHOPIFY } from "@/domain/merchants/platforms";
import { addDays, isoDay, startOfDay } from "@/domain/time";
import { redraftSoon } from "@/server/accounts/merchants";
import type { BillingChannel } from "@/server/books/billing-channel";
import { applyBalanceToInvoices, expirePaymentOf, openInvoicePayment } from "@/server/books/payments";
import { howToPay } from "./how-to-pay";

/**
 * Bills a store outside Shopify: the merchant is sent the invoice and pays it directly. No charge is ever
 * made.
 */
export const directChannel: BillingChannel<never> = {
  name: "Direct billing",
  policy: {
    collectsBaseFee: true,
    needsSubscription: false,
    takesPayments: true,
    keepsCreditsInBalance: true,
    howGivenBack: {
      credit: "Issued as a credit, which is set against our invoices.",
      refund: "Paid out of your balance with us.",
    },
  },
  operationKinds: [],
  serves: isBilledDirectly,

  readHeadroom: async () => new Refusal("conflict", NOT_AT_SHOPIFY),
  isHeadroomKnown: () => false,

  planCollection: () => ({ by: "waiting" }),
  collectionOutlook: () => ({ shop: "open", ending: null }),
  // The invoice is overdue from midnight UTC after the last day to pay.
  collectionDates: (now, { payment }) => ({ dueAt: addDays(startOfDay(isoDay(now)), payment.days + 1) }),
  startCollection: openInvoicePayment,
  storeCharge: () => Promise.reject(new Error("Direct billing plans no charge, so it has none to store.")),
  async updateCollection(tx, ctx, billing) {
    await applyBalanceToInvoices(tx, ctx, billing);
    return [];
  },
  stopCollection: (tx, ctx, { id }) => expirePaymentOf(tx, ctx, id),
  applyBalance: applyBalanceToInvoices,
  howToPay,

  // Everything that was paid or given back is already in Tallyhouse's database.
  refreshCreditHistory: async () => {},
  async giveBack(tx, ctx, billing) {
    // The approved credit note is itself the change to the balance.
    await applyBalanceToInvoices(tx, ctx, billing);
    await redraftSoon(tx, billing.merchant.id);
  },
};
