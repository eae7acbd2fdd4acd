import type { Money } from "@/domain/money";
import type { StoredInvoice } from "@/server/books/documents";

/** A charge that can be made now. A channel adds whatever it needs to store that charge. */
export interface ChargePlan {
  /**
   * A usage record, a report to a meter, or a one-time charge. Only the last needs the merchant's approval.
   */
  by: "usage" | "event" | "one_time";
  price: Money;
  /** If set, the charge is made only when finance asks for it, and this text says why. */
  obstacle?: string;
}

/** The next step in collecting an amount. */
export type CollectionStep<Plan extends ChargePlan = ChargePlan> =
  | Plan
  /** The amount is too small to charge, and moves to the next invoice. */
  | { by: "carrying" }
  /** Nothing can be charged now. Without an obstacle, the money is on its way and nobody needs to act. */
  | { by: "waiting"; obstacle?: string };

/** An approved invoice that is not fully collected, with its next step. */
export interface OutstandingInvoice {
  invoice: StoredInvoice;
  next: CollectionStep;
}

/** What a channel knows about the chances of collecting an invoice. A draft's flags are made from it. */
export interface CollectionOutlook {
  /** Whether the merchant can be charged at all. */
  shop: "open" | "frozen" | "unsubscribed";
  /** A sentence that says why the invoice must be collected soon, or null. */
  ending: string | null;
}

export const isChargeStep = (collection: CollectionStep): collection is ChargePlan => "price" in collection;

/** Whether the step is a charge that goes onto the merchant's bill without their approval. */
export const isChargeWithoutApproval = (collection: CollectionStep): collection is ChargePlan =>
  collection.by === "usage" || collection.by === "event";
