import { Refusal } from "@/domain/errors";
import { type InvoiceStep, invoiceStatusAfter } from "@/domain/invoices/lifecycle";
import { asStored, type StoredInvoice } from "@/server/books/documents";
import { type Entry, record } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Prisma } from "@/server/platform/generated/client";

/** Call it under the merchant's lock, with the invoice as read under that lock. */
export async function advanceInvoice(
  tx: Tx,
  invoice: StoredInvoice,
  step: InvoiceStep,
  data: Prisma.InvoiceUpdateInput = {},
): Promise<StoredInvoice> {
  const status = invoiceStatusAfter(invoice.status, step);
  if (!status)
    throw new Refusal("conflict", `This invoice is now ${invoice.status.replace("_", " ")}. Look again.`);
  return asStored(await tx.invoice.update({ where: { id: invoice.id }, data: { ...data, status } }));
}

export function recordOnInvoice(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: StoredInvoice,
  entry: Entry,
): Promise<void> {
  return record(tx, ctx, { ...entry, merchantId, subjectId: id });
}
