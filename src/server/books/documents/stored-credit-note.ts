import { z } from "zod";
import type { Cover } from "@/domain/credits/covers";
import { creditNoteName, GIVES_NOTHING } from "@/domain/credits/lifecycle";
import type { Category, CreditForm, Source } from "@/domain/credits/request";
import { found } from "@/domain/errors";
import { amountOf, formatMoney } from "@/domain/money";
import type { Tx } from "@/server/platform/db";
import type { CreditNote } from "@/server/platform/generated/client";
import type { Parties } from "./stored-invoice";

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

/** Whether a credit note went into, or came out of, the merchant's balance with us. Its channel's policy decided that. */
export const isOnBalance = ({ isDirect }: StoredNote): boolean => isDirect;
