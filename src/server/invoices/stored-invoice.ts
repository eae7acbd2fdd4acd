import { found, Refusal } from "@/domain/errors";
import type { Adjustment, BilledLine } from "@/domain/invoices/compose-lines";
import { periodOf } from "@/domain/invoices/figures";
import type { Flag } from "@/domain/invoices/flags";
import { type InvoiceStep, invoiceName, invoiceStatusAfter } from "@/domain/invoices/lifecycle";
import type { InvoiceSettings } from "@/domain/invoices/review";
import { formatPeriod } from "@/domain/periods";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Invoice, Prisma } from "@/server/platform/generated/client";
import { type Entry, record } from "@/server/platform/ledger";

export interface Parties {
  company: InvoiceSettings["company"];
  merchant: { name: string; domain: string };
}

export interface StoredInvoice
  extends Omit<Invoice, "lines" | "flags" | "adjustments" | "parties" | "rates" | "terms"> {
  lines: BilledLine[];
  flags: Flag[];
  adjustments: Adjustment[];
  parties: Parties | null;
}

/** Its JSON columns are written only from these types. */
export const asStored = <Row extends Invoice>(row: Row) =>
  row as unknown as StoredInvoice & Omit<Row, keyof Invoice>;
export const asJson = (value: object) => value as Prisma.InputJsonValue;

export const loadInvoice = async (db: Tx, id: string): Promise<StoredInvoice> =>
  asStored(found(await db.invoice.findUnique({ where: { id } }), "invoice"));

export const describeInvoice = (invoice: StoredInvoice): string =>
  `${invoice.number ? invoiceName(invoice) : "the draft"} for ${formatPeriod(periodOf(invoice))}`;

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

/** Has the next sweep bring the merchant's drafts up to date. */
export async function redraftSoon(tx: Tx, merchantId: string): Promise<void> {
  await tx.merchant.update({ where: { id: merchantId }, data: { closeDueAt: null } });
}
