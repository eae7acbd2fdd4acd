// The port through which invoices are collected and credit notes are paid. Its implementations are in
// `channels/`.

import type { Refusal } from "@/domain/errors";
import type { InvoiceSettings } from "@/domain/invoices/review";
import type { Money } from "@/domain/money";
import type { Billing, MerchantWithTerms } from "@/server/accounts/merchants";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";
import type { OperationKind } from "@/server/gateway/operations";
import type { Context, Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Operation } from "@/server/platform/generated/client";
import type { ChannelPolicy } from "./channel-policy";
import type { ChargePlan, CollectionOutlook, CollectionStep, OutstandingInvoice } from "./collection";

declare module "@/server/platform/context" {
  interface Ports {
    /** A merchant is billed through the first channel in this list whose `serves` returns true. */
    channels: readonly BillingChannel[];
  }
}

/**
 * One way to bill a merchant. Every method that takes `tx` is called under the merchant's lock, and calls no
 * outside service.
 */
export interface BillingChannel<Plan extends ChargePlan = ChargePlan> {
  name: string;
  policy: ChannelPolicy;
  /** The kinds of operation that the channel stores. The composition root registers them. */
  operationKinds: readonly OperationKind<unknown>[];
  serves(merchant: MerchantWithTerms): boolean;

  // Headroom

  /**
   * Asks the outside service how much can be charged now, and stores the answer. Returns a refusal if the
   * service could not be read, and null otherwise.
   */
  readHeadroom(ctx: Context, merchantId: string): Promise<Refusal | null>;
  /** Whether the last attempt to read the headroom gave an answer that a charge can rely on. */
  isHeadroomKnown(billing: Billing): boolean;

  // Collecting

  /**
   * Decides how an amount can be collected now, from the stored headroom. It never plans more than is owed.
   */
  planCollection(billing: Billing, owed: Money, now: Date): CollectionStep<Plan>;
  /** Returns whether the merchant can be charged at all, and any reason to collect soon. */
  collectionOutlook(billing: Billing, now: Date): CollectionOutlook;
  /** Returns the time at which an invoice that is approved now is collected, or becomes overdue. */
  collectionDates(now: Date, settings: InvoiceSettings): { collectAt: Date } | { dueAt: Date };
  /** Prepares to collect an invoice that has just been approved. */
  startCollection(tx: Tx, ctx: Context, invoice: StoredInvoice): Promise<void>;
  /** Stores the charge that `planCollection` planned, and returns the operation that will send it. */
  storeCharge(tx: Tx, ctx: Context, billing: Billing, invoice: StoredInvoice, plan: Plan): Promise<Operation>;
  /**
   * Updates each approved invoice from what has been collected. Returns the invoices that still need a
   * charge.
   */
  updateCollection(tx: Tx, ctx: Context, billing: Billing): Promise<OutstandingInvoice[]>;
  /** Stops collecting an invoice that has just been voided or written off. */
  stopCollection(tx: Tx, ctx: Context, invoice: StoredInvoice): Promise<void>;
  /**
   * Called when the merchant's balance may have changed. A channel may set the balance against open invoices
   * here, or leave that until it collects them.
   */
  applyBalance(tx: Tx, ctx: Context, billing: Billing): Promise<void>;
  /** Returns the paragraphs that tell the merchant how an invoice is paid. */
  howToPay(invoice: StoredInvoice, settings: InvoiceSettings): string[];

  // Giving back

  /**
   * Asks the outside service what was paid, credited and refunded, and stores the answer. Throws a refusal if
   * the service cannot be read.
   */
  refreshCreditHistory(ctx: Context, billing: Billing): Promise<void>;
  /**
   * Gives back the money of a credit note that has just been approved or retried, or stores the operation
   * that will do so.
   */
  giveBack(tx: Tx, ctx: Context, billing: Billing, note: StoredCreditNote): Promise<void>;
}

/** Returns the channel that bills a merchant. */
export function channelOf({ ports }: Services, merchant: MerchantWithTerms): BillingChannel {
  const channel = ports.channels.find((each) => each.serves(merchant));
  if (!channel) throw new Error(`No billing channel serves ${merchant.domain}. Add one in api/ports.ts.`);
  return channel;
}
