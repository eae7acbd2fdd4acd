// The composition root: hands the lower folders the implementations that they may not import.

import { printInvoicePdf } from "@/server/books/invoices";
import { PAYMENT_OPERATIONS } from "@/server/books/payments";
import { appPricingChannel } from "@/server/channels/app-pricing";
import { billingApiChannel } from "@/server/channels/billing-api";
import { directChannel } from "@/server/channels/direct";
import { creditOperation } from "@/server/channels/shopify-credits";
import { SUBSCRIPTION_OPERATIONS } from "@/server/channels/subscriptions";
import { syncMerchant } from "@/server/channels/sync";
import { applyOrHold } from "@/server/office/reductions";
import type { Ports } from "@/server/platform/context";
import { CONTRACT_OPERATIONS } from "@/server/store/contracts";
import { PRE_ORDER_OPERATIONS } from "@/server/store/pre-orders";

/** A merchant is billed through the first channel that serves them, so the most general comes last. */
const CHANNELS = [directChannel, appPricingChannel, billingApiChannel];

export const PORTS: Ports = {
  channels: CHANNELS,
  operations: {
    kinds: [
      ...CHANNELS.flatMap(({ operationKinds }) => operationKinds),
      ...SUBSCRIPTION_OPERATIONS,
      ...PAYMENT_OPERATIONS,
      ...CONTRACT_OPERATIONS,
      ...PRE_ORDER_OPERATIONS,
      creditOperation,
    ],
    syncShop: syncMerchant,
  },
  applyOrHold,
  mailAttachments: { invoice: printInvoicePdf },
};
