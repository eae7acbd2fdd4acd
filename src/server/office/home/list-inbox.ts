import type { InboxItem } from "@/domain/inbox";
import type { Services } from "@/server/platform/context";
import { addOnInbox } from "./add-on-inbox";
import { creditInbox } from "./credit-inbox";
import { waitingImports } from "./import-inbox";
import { invoiceInbox } from "./invoice-inbox";
import { ledgerInbox } from "./ledger-inbox";
import { paymentInbox } from "./payment-inbox";
import { planInbox } from "./plan-inbox";
import { blockedPreviews } from "./preview-inbox";
import { reconciliationInbox } from "./reconciliation-inbox";
import { reductionInbox } from "./reduction-inbox";
import { shopifyInbox } from "./shopify-inbox";
import { storeInbox } from "./store-inbox";

/** Lists everything that needs a person, most urgent first. */
export async function listInbox(services: Services): Promise<InboxItem[]> {
  return (
    await Promise.all([
      ledgerInbox(services),
      shopifyInbox(services),
      creditInbox(services),
      reductionInbox(services),
      addOnInbox(services),
      paymentInbox(services),
      reconciliationInbox(services),
      invoiceInbox(services),
      storeInbox(services),
      blockedPreviews(services),
      waitingImports(services),
      planInbox(services),
    ])
  ).flat();
}
