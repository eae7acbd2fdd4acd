import { orNotFound } from "@/domain/errors";
import type { BilledLine, ManualLine } from "@/domain/invoices/compose-lines";
import { periodOf } from "@/domain/invoices/derived-values";
import type { Flag } from "@/domain/invoices/flags";
import { invoiceName } from "@/domain/invoices/lifecycle";
import type { InvoiceSettings } from "@/domain/invoices/review";
import { formatPeriod } from "@/domain/periods";
import type { Tx } from "@/server/platform/db";
import type { Invoice } from "@/server/platform/generated/client";

/** The company and the merchant, as they were when a document was approved. */
export interface DocumentParties {
  company: InvoiceSettings["company"];
  merchant: { name: string; domain: string };
}

export interface StoredInvoice
  extends Omit<Invoice, "lines" | "flags" | "adjustments" | "parties" | "rates" | "terms"> {
  lines: BilledLine[];
  flags: Flag[];
  adjustments: ManualLine[];
  parties: DocumentParties | null;
}

/**
 * Gives a row's JSON columns their types. The cast is safe because they are written only from these types.
 */
export const asStoredInvoice = <Row extends Invoice>(row: Row) =>
  row as unknown as StoredInvoice & Omit<Row, keyof Invoice>;

export const loadInvoice = async (db: Tx, id: string): Promise<StoredInvoice> =>
  asStoredInvoice(orNotFound(await db.invoice.findUnique({ where: { id } }), "invoice"));

export const describeInvoice = (invoice: StoredInvoice): string =>
  `${invoice.number ? invoiceName(invoice) : "the draft"} for ${formatPeriod(periodOf(invoice))}`;

export async function loadInvoices(db: Tx, merchantId: string): Promise<StoredInvoice[]> {
  return (
    await db.invoice.findMany({ where: { merchantId }, orderBy: [{ periodIndex: "asc" }, { id: "asc" }] })
  ).map(asStoredInvoice);
}
