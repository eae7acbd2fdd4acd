import { asCreditNote, asStoredInvoice } from "@/server/books/documents";
import type { Tx } from "@/server/platform/db";
import {
  chargeDocument,
  creditNoteDocument,
  invoiceDocument,
  paymentDocument,
  payoutDocument,
  transactionDocument,
} from "./documents";
import type { LedgerDocument } from "./post";

/** Loads every document of a merchant that can move money. Null loads those that belong to no merchant. */
export async function loadDocuments(tx: Tx, merchantId: string | null): Promise<LedgerDocument[]> {
  const atShopify = [
    ...(await tx.partnerTransaction.findMany({ where: { merchantId }, orderBy: { id: "asc" } })).map(
      transactionDocument,
    ),
    ...(await tx.payoutRow.findMany({ where: { merchantId }, orderBy: { id: "asc" } })).map(payoutDocument),
  ];
  if (!merchantId) return atShopify;
  const where = { merchantId };
  const invoices = (await tx.invoice.findMany({ where, orderBy: { number: "asc" } })).map(asStoredInvoice);
  const notes = await tx.creditNote.findMany({ where, orderBy: { number: "asc" } });
  // Movements of the same moment are posted in this order: what is billed, what is collected, and what goes back.
  return [
    ...invoices.map(invoiceDocument),
    ...(await tx.charge.findMany({ where, orderBy: { number: "asc" } })).map(chargeDocument),
    ...(
      await tx.payment.findMany({
        where,
        include: { events: true, overpayments: true },
        orderBy: { id: "asc" },
      })
    ).map(paymentDocument),
    ...notes.map((note) => creditNoteDocument(asCreditNote(note), invoices)),
    ...atShopify,
  ];
}
