import type { Posting } from "@/server/platform/generated/client";

/** The dashboard's page for the document behind a posting. Null if it has none. */
export function documentPathOf({
  documentType,
  documentId,
  merchantId,
  invoiceId,
  creditNoteId,
}: Pick<Posting, "documentType" | "documentId" | "merchantId" | "invoiceId" | "creditNoteId">):
  | string
  | null {
  if (creditNoteId) return `/credits/${creditNoteId}`;

  if (documentType === "payment") return `/payments/${documentId}`;
  if (invoiceId) return `/invoices/${invoiceId}`;
  return merchantId && documentType !== "payout" ? `/merchants/${merchantId}/billing` : null;
}
