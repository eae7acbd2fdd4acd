import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { noteField } from "@/domain/merchants/merchant";
import { lockMerchant, merchantIdInput } from "@/server/accounts/merchants";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

/** A new note. Its id is chosen when the form opens, so that a second click adds no second note. */
export const newNote = merchantIdInput.extend({ id: z.uuid(), body: noteField });

export async function addNote(ctx: Context, note: z.infer<typeof newNote>): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockMerchant(tx, note.merchantId);
    const saved = await tx.note.findUnique({ where: { id: note.id } });
    if (saved?.body === note.body && saved.merchantId === note.merchantId) return;
    if (saved)
      throw new Refusal("conflict", "This note was already saved with different text. Reload to see it.");
    await tx.note.create({ data: note });
    await audit(tx, ctx, {
      kind: "note.added",
      summary: "Left a note",
      merchantId: note.merchantId,
      subjectId: note.id,
    });
  });
}

/** Deletes the text of a merchant's notes. The audit log keeps only that notes were left. */
export async function eraseNotes(tx: Tx, merchantId: string): Promise<void> {
  await tx.note.deleteMany({ where: { merchantId } });
}
