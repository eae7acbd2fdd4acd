// Approves, rejects or withdraws a request for a credit or a refund.

import type { z } from "zod";
import { OWN_REQUEST } from "@/domain/credits/lifecycle";
import { Refusal } from "@/domain/errors";
import { optionalText } from "@/domain/fields";
import { loadNote, ofNote, type StoredNote } from "@/server/books/documents";
import type { StaffContext } from "@/server/platform/context";
import { askedIn, changeNote, endNote, type noteWithReason } from "./change-credit-note";
import { acceptedWarningsField, requireSound } from "./credit-warnings";
import { deliverCredit, issueNote, refreshDealings } from "./issue-note";
import { loadGrounds } from "./load-claim";

export const noteApproval = ofNote.extend({
  acceptedWarnings: acceptedWarningsField,
  reason: optionalText(500).default(""),
});

function requireOtherPerson({ staff }: StaffContext, { requestedById }: StoredNote): void {
  if (staff.id === requestedById) throw new Refusal("forbidden", OWN_REQUEST);
}

export async function approveCredit(
  ctx: StaffContext,
  { id, acceptedWarnings, reason }: z.infer<typeof noteApproval>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  requireOtherPerson(ctx, seen);
  await refreshDealings(ctx, seen.merchantId);
  await changeNote(ctx, seen, async (tx, note, billing) => {
    if (note.approvedAt) return;
    const grounds = await loadGrounds(tx, ctx, billing, note);
    if (note.status === "requested") requireSound(grounds.claim, askedIn(note), acceptedWarnings);
    await issueNote(tx, ctx, grounds, note, reason);
  });
  await deliverCredit(ctx, seen);
}

export async function rejectCredit(
  ctx: StaffContext,
  { id, reason }: z.infer<typeof noteWithReason>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  requireOtherPerson(ctx, seen);
  await changeNote(ctx, seen, (tx, note, billing) => endNote(tx, ctx, billing, note, "reject", reason));
}

export async function withdrawCredit(
  ctx: StaffContext,
  { id, reason }: z.infer<typeof noteWithReason>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  if (seen.requestedById !== ctx.staff.id)
    throw new Refusal("forbidden", "Only the requester can withdraw it. An approver can reject it.");
  await changeNote(ctx, seen, (tx, note, billing) => endNote(tx, ctx, billing, note, "withdraw", reason));
}
