import { lifecycle } from "@/domain/lifecycle";

export const INVOICE_STATUSES = [
  "draft",
  "held",
  "approved",
  "collecting",
  "collected",
  "carried",
  "written_off",
  "void",
] as const;
export type InvoiceStatus = (typeof INVOICE_STATUSES)[number];

export type InvoiceStep =
  "approve" | "hold" | "release" | "void" | "collect" | "reopen" | "finish" | "carry" | "write_off";

/**
 * Returns an invoice's status after a step, or null if the step is not allowed. A `collecting` invoice cannot
 * be voided, because a charge has been made or may have been.
 */
export const invoiceStatusAfter = lifecycle<InvoiceStatus, InvoiceStep>({
  draft: { approve: "approved", hold: "held", void: "void" },
  held: { release: "draft", void: "void" },
  approved: {
    collect: "collecting",
    finish: "collected",
    carry: "carried",
    void: "void",
    write_off: "written_off",
  },
  collecting: {
    collect: "collecting",
    reopen: "approved",
    finish: "collected",
    carry: "carried",
    write_off: "written_off",
  },
  // A collected invoice is reopened only when a direct payment is reversed.
  collected: { reopen: "approved" },
  carried: {},
  written_off: {},
  void: {},
});

export const IN_REVIEW: InvoiceStatus[] = ["draft", "held"];
export const AWAITING_COLLECTION: InvoiceStatus[] = ["approved", "collecting"];

export const isInReview = ({ status }: { status: InvoiceStatus }): boolean => IN_REVIEW.includes(status);
export const isAwaitingCollection = ({ status }: { status: InvoiceStatus }): boolean =>
  AWAITING_COLLECTION.includes(status);

/** Whether an invoice's lines count as billed: it was approved and not voided, whether or not it was paid. */
export const isBilled = (invoice: { status: InvoiceStatus }): boolean =>
  !isInReview(invoice) && invoice.status !== "void";

/** The time between approval and collection, in which an invoice can still be voided. */
export const COLLECTION_DELAY_MINUTES = 15;

export function invoiceName({ number }: { number: number | null }): string {
  return number === null ? "Draft" : `INV-${String(number).padStart(6, "0")}`;
}
