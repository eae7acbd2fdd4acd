import type { Posting } from "@/server/platform/generated/client";

/** The dashboard's page for the document behind a posting. Null if it has none. */
export function documentPathOf({
  documentType,
  documentId,
  merchantId,
  creditNoteId,
}: Pick<Posting, "documentType" | "documentId" | "merchantId" | "creditNoteId">): string | null {
  if (creditNoteId) return `/credits/${creditNoteId}`;
  if (documentType === "invoice") return `/invoices/${documentId}`;
  if (documentType === "payment") return `/payments/${documentId}`;
  return merchantId && documentType !== "payout" ? `/merchants/${merchantId}/billing` : null;
}
