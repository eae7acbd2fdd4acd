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

/** `collecting` means that a charge is made or may be, which is why it cannot be voided. */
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
  // Only the reversal of a direct payment reopens one.
  collected: { reopen: "approved" },
  carried: {},
  written_off: {},
  void: {},
});

export const IN_REVIEW: InvoiceStatus[] = ["draft", "held"];
export const TO_COLLECT: InvoiceStatus[] = ["approved", "collecting"];

export const isInReview = ({ status }: { status: InvoiceStatus }): boolean => IN_REVIEW.includes(status);
export const isToCollect = ({ status }: { status: InvoiceStatus }): boolean => TO_COLLECT.includes(status);

/** Its lines count as billed, whether or not the money came. */
export const isBilled = (invoice: { status: InvoiceStatus }): boolean =>
  !isInReview(invoice) && invoice.status !== "void";

/** The time between approval and collection, in which an invoice can still be voided. */
export const COLLECTION_DELAY_MINUTES = 15;

export function invoiceName({ number }: { number: number | null }): string {
  return number === null ? "Draft" : `INV-${String(number).padStart(6, "0")}`;
}
