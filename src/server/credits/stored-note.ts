import { z } from "zod";
import type { Cover } from "@/domain/credits/covers";
import type { CreditStep } from "@/domain/credits/lifecycle";
import { creditNoteName, creditStatusAfter, GIVES_NOTHING } from "@/domain/credits/lifecycle";
import type { Category, CreditForm, Source } from "@/domain/credits/request";
import { found, Refusal } from "@/domain/errors";
import { amountOf, formatMoney } from "@/domain/money";
import { isoDay } from "@/domain/time";
import { loadInvoiceSettings } from "@/server/invoices/invoice-settings";
import type { Parties } from "@/server/invoices/stored-invoice";
import { asJson } from "@/server/invoices/stored-invoice";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { CreditNote, Prisma } from "@/server/platform/generated/client";
import type { Entry } from "@/server/platform/ledger";
import { record } from "@/server/platform/ledger";

export interface StoredNote extends Omit<CreditNote, "source" | "covers" | "days" | "parties" | "category"> {
  source: Source;
  covers: Cover[];
  days: CreditForm["days"];
  parties: Parties | null;
  category: Category;
}

/** Its JSON columns are written only from these types. */
export const asNote = <Row extends CreditNote>(row: Row) =>
  row as unknown as StoredNote & Omit<Row, keyof CreditNote>;

export const ofNote = z.object({ id: z.uuid("This credit note does not exist.") });

export const loadNote = async (db: Tx, id: string): Promise<StoredNote> =>
  asNote(found(await db.creditNote.findUnique({ where: { id } }), "credit note"));

/** Those that are given, under way or still owed, oldest first. */
export async function loadStandingNotes(db: Tx, merchantId: string): Promise<StoredNote[]> {
  const where = { merchantId, status: { notIn: GIVES_NOTHING } };
  return (await db.creditNote.findMany({ where, orderBy: { id: "asc" } })).map(asNote);
}

/** "credit CN-000012 of 20.00 USD" */
export const describeNote = (note: StoredNote): string =>
  `${note.method} ${note.number ? `${creditNoteName(note)} ` : ""}of ${formatMoney(amountOf(note))}`;

/** Call it under the merchant's lock, with the note as read under that lock. */
export async function advanceNote(
  tx: Tx,
  note: StoredNote,
  step: CreditStep,
  data: Prisma.CreditNoteUpdateInput = {},
): Promise<StoredNote> {
  const status = creditStatusAfter(note.status, step);
  if (!status)
    throw new Refusal(
      "conflict",
      `This ${note.method} is now ${note.status.replace("_s", " S")}. Look again.`,
    );
  return asNote(
    await tx.creditNote.update({ where: { id: note.id }, data: { lookAt: null, ...data, status } }),
  );
}

export function recordOnNote(
  tx: Tx,
  ctx: Context,
  { id, merchantId }: StoredNote,
  entry: Entry,
): Promise<void> {
  return record(tx, ctx, { ...entry, merchantId, subjectId: id });
}

/** The next number, and who gives what to whom. The counter's row stays locked, so a rollback leaves no gap. */
export async function numbering(tx: Tx, { actor }: Context, merchantId: string, approvedAt: Date) {
  const { lastCreditNoteNumber: number } = await tx.installation.update({
    where: { id: 1 },
    data: { lastCreditNoteNumber: { increment: 1 } },
  });
  const merchant = await tx.merchant.findUniqueOrThrow({
    where: { id: merchantId },
    select: { name: true, domain: true },
  });
  const parties = asJson({ company: (await loadInvoiceSettings(tx)).company, merchant });
  return { number, parties, approvedAt, approvedBy: actor.name, month: isoDay(approvedAt).slice(0, 7) };
}
