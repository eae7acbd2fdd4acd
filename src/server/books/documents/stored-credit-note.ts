import { z } from "zod";
import type { Allocation } from "@/domain/credits/allocations";
import { ABANDONED_CREDIT_STATUSES, creditNoteName } from "@/domain/credits/lifecycle";
import type { CreditCategory, CreditForm, CreditSource } from "@/domain/credits/request";
import { orNotFound } from "@/domain/errors";
import { amountOf, formatMoney } from "@/domain/money";
import type { Tx } from "@/server/platform/db";
import type { CreditNote } from "@/server/platform/generated/client";
import type { DocumentParties } from "./stored-invoice";

export interface StoredCreditNote
  extends Omit<CreditNote, "source" | "covers" | "days" | "parties" | "category"> {
  source: CreditSource;
  covers: Allocation[];
  days: CreditForm["days"];
  parties: DocumentParties | null;
  category: CreditCategory;
}

/**
 * Gives a row's JSON columns their types. The cast is safe because they are written only from these types.
 */
export const asCreditNote = <Row extends CreditNote>(row: Row) =>
  row as unknown as StoredCreditNote & Omit<Row, keyof CreditNote>;

export const creditNoteIdInput = z.object({ id: z.uuid("This credit note does not exist.") });

export const loadCreditNote = async (db: Tx, id: string): Promise<StoredCreditNote> =>
  asCreditNote(orNotFound(await db.creditNote.findUnique({ where: { id } }), "credit note"));

/** Loads a merchant's credit notes that are given, under way or still owed, oldest first. */
export async function loadEffectiveCreditNotes(db: Tx, merchantId: string): Promise<StoredCreditNote[]> {
  const where = { merchantId, status: { notIn: ABANDONED_CREDIT_STATUSES } };
  return (await db.creditNote.findMany({ where, orderBy: { id: "asc" } })).map(asCreditNote);
}

/** Describes a credit note for use in a sentence: "credit CN-000012 of 20.00 USD". */
export const describeCreditNote = (note: StoredCreditNote): string =>
  `${note.method} ${note.number ? `${creditNoteName(note)} ` : ""}of ${formatMoney(amountOf(note))}`;

/**
 * Whether a credit note was added to, or paid out of, the merchant's balance. The channel's policy decided
 * that when the note was requested.
 */
export const isOnBalance = ({ isDirect }: StoredCreditNote): boolean => isDirect;
