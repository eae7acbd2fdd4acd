import type { Money } from "@/domain/money";
import type { StoredInvoice } from "@/server/books/documents";

/** A charge that can be made now. A channel adds whatever it needs to store that charge. */
export interface ChargePlan {
  /** The kind of charge: a usage record, a report to a meter, or a one-time charge. */
  by: "usage" | "event" | "one_time";
  price: Money;
  /** Whether the merchant must approve the charge. A settlement makes only charges that need no approval. */
  needsApproval: boolean;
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

/** Whether a merchant can be charged at all, and any reason to collect soon. A draft's flags are made from it. */
export interface CollectionOutlook {
  /** Whether the merchant can be charged at all. */
  shop: "open" | "frozen" | "unsubscribed";
  /** A sentence that says why the invoice must be collected soon, or null. */
  ending: string | null;
}

export const isChargeStep = (collection: CollectionStep): collection is ChargePlan => "price" in collection;

/** Whether the step is a charge that goes onto the merchant's bill without their approval. */
export const isChargeWithoutApproval = (collection: CollectionStep): collection is ChargePlan =>
  isChargeStep(collection) && !collection.needsApproval;
