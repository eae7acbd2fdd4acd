// Applies the posting rules to stored rows. The folder that owns a table calls these whenever it changes a row's money.

import type { BilledLine } from "@/domain/invoices/compose-lines";
import {
  chargeMovements,
  creditNoteMovements,
  invoiceMovements,
  paymentMovements,
  payoutMovements,
  transactionMovements,
} from "@/domain/ledger/posting-rules";
import type { StoredCreditNote, StoredInvoice } from "@/server/books/documents";
import type { Charge, PartnerTransaction, PayoutRow, Prisma } from "@/server/platform/generated/client";
import { bareId } from "@/shopify/ids";
import type { LedgerDocument } from "./post";

export const invoiceDocument = (row: StoredInvoice): LedgerDocument => ({
  type: "invoice",
  id: row.id,
  merchantId: row.merchantId,
  movements: invoiceMovements(row),
});

export const chargeDocument = (row: Charge): LedgerDocument => ({
  type: "charge",
  id: row.id,
  merchantId: row.merchantId,
  movements: chargeMovements(row),
});

/** The invoice line that a credit note is for, if it is for one. */
export const lineOfCreditNote = (
  { source }: StoredCreditNote,
  invoices: readonly StoredInvoice[],
): BilledLine | undefined =>
  source.kind === "line" ? invoices.find(({ id }) => id === source.invoiceId)?.lines[source.line] : undefined;

export const creditNoteDocument = (
  note: StoredCreditNote,
  invoices: readonly StoredInvoice[],
): LedgerDocument => ({
  type: "credit_note",
  id: note.id,
  merchantId: note.merchantId,
  movements: creditNoteMovements(note, lineOfCreditNote(note, invoices)),
});

export const paymentDocument = (
  row: Prisma.PaymentGetPayload<{ include: { events: true; overpayments: true } }>,
): LedgerDocument => ({
  type: "payment",
  id: row.id,
  merchantId: row.merchantId,
  movements: paymentMovements(row),
});

export const transactionDocument = (row: PartnerTransaction): LedgerDocument => ({
  type: "transaction",
  id: row.id,
  merchantId: row.merchantId,
  movements: transactionMovements({ ...row, shortId: bareId(row.id) }),
});

export const payoutDocument = (row: PayoutRow): LedgerDocument => ({
  type: "payout",
  id: row.id,
  merchantId: row.merchantId,
  movements: payoutMovements(row),
});
