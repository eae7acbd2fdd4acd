import { type CreditStep, creditStatusAfter } from "@/domain/credits/lifecycle";
import { Refusal } from "@/domain/errors";
import { isoDay } from "@/domain/time";
import {
  asCreditNote,
  loadInvoice,
  loadInvoiceSettings,
  type StoredCreditNote,
} from "@/server/books/documents";
import { creditNoteDocument, post } from "@/server/books/ledger";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { takeDocumentNumber } from "@/server/platform/document-numbers";
import type { CreditNote, Prisma } from "@/server/platform/generated/client";
import { asJson } from "@/server/platform/json";

/**
 * Moves a credit note to its next status, and refuses a step that its status does not allow. Call it under
 * the merchant's lock, with the note as read under that lock.
 */
export async function advanceCreditNote(
  tx: Tx,
  note: StoredCreditNote,
  step: CreditStep,
  data: Prisma.CreditNoteUpdateInput = {},
): Promise<StoredCreditNote> {
  const status = creditStatusAfter(note.status, step);
  if (!status)
    throw new Refusal(
      "conflict",
      `This ${note.method} is now ${note.status.replace("_s", " S")}. Reload the page to see what you can do.`,
    );
  return postCreditNote(
    tx,
    await tx.creditNote.update({ where: { id: note.id }, data: { lookAt: null, ...data, status } }),
  );
}

/** Posts whatever a credit note that has just been written does to the money, and returns the note. */
export async function postCreditNote(tx: Tx, row: CreditNote): Promise<StoredCreditNote> {
  const note = asCreditNote(row);
  const invoices = note.source.kind === "line" ? [await loadInvoice(tx, note.source.invoiceId)] : [];
  if (note.approvedAt) await post(tx, [creditNoteDocument(note, invoices)]);
  return note;
}

export function auditCreditNote(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: StoredCreditNote,
  entry: NewAuditEntry,
): Promise<void> {
  return audit(tx, ctx, { ...entry, merchantId, subjectId: id });
}

/**
 * Takes the next credit note number, and returns it with the other fields that approval freezes: the parties,
 * the approver and the date. The counter's row stays locked, so a rollback leaves no gap.
 */
export async function takeCreditNoteNumber(tx: Tx, { actor }: Context, merchantId: string, approvedAt: Date) {
  const number = await takeDocumentNumber(tx, "lastCreditNoteNumber");
  const merchant = await tx.merchant.findUniqueOrThrow({
    where: { id: merchantId },
    select: { name: true, domain: true },
  });
  const parties = asJson({ company: (await loadInvoiceSettings(tx)).company, merchant });
  return { number, parties, approvedAt, approvedBy: actor.name, month: isoDay(approvedAt).slice(0, 7) };
}

/** Sets when Shopify is next asked about a credit, if the credit is still pending. */
export async function scheduleCreditCheck(db: Tx, { id }: StoredCreditNote, lookAt: Date): Promise<void> {
  await db.creditNote.updateMany({ where: { id, status: "pending" }, data: { lookAt } });
}
