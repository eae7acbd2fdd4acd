import { Refusal } from "@/domain/errors";
import { type InvoiceStep, invoiceStatusAfter } from "@/domain/invoices/lifecycle";
import { asStoredInvoice, type StoredInvoice } from "@/server/books/documents";
import { invoiceDocument, post } from "@/server/books/ledger";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";

/**
 * Moves an invoice to its next status, and refuses a step that its status does not allow. Call it under the
 * merchant's lock, with the invoice as read under that lock.
 */
export async function advanceInvoice(
  tx: Tx,
  invoice: StoredInvoice,
  step: InvoiceStep,
  data: Prisma.InvoiceUpdateInput = {},
): Promise<StoredInvoice> {
  const status = invoiceStatusAfter(invoice.status, step);
  if (!status)
    throw new Refusal(
      "conflict",
      `This invoice is now ${invoice.status.replace("_", " ")}. Reload the page to see what you can do.`,
    );
  return saveInvoice(tx, invoice, { ...data, status });
}

/** Changes an invoice, and posts whatever that does to its money. */
export async function saveInvoice(
  tx: Tx,
  { id }: StoredInvoice,
  data: Prisma.InvoiceUpdateInput,
): Promise<StoredInvoice> {
  const saved = asStoredInvoice(await tx.invoice.update({ where: { id }, data }));
  if (saved.approvedAt) await post(tx, [invoiceDocument(saved)]);
  return saved;
}

export function auditInvoice(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: StoredInvoice,
  entry: NewAuditEntry,
): Promise<void> {
  return audit(tx, ctx, { ...entry, merchantId, subjectId: id });
}
