// Approves, rejects or withdraws a request for a credit or a refund.

import type { z } from "zod";
import { SELF_APPROVAL_MESSAGE } from "@/domain/credits/lifecycle";
import { Refusal } from "@/domain/errors";
import { optionalText } from "@/domain/fields";
import { creditNoteIdInput, loadCreditNote, type StoredCreditNote } from "@/server/books/documents";
import type { StaffContext } from "@/server/platform/context";
import {
  changeCreditNote,
  type creditNoteWithReason,
  endCreditNote,
  requestFieldsOf,
} from "./change-credit-note";
import { acceptedWarningsField, requireValidCreditRequest } from "./credit-warnings";
import { issueCreditNote, refreshCreditHistory, sendQueuedCredit } from "./issue-credit-note";
import { loadCreditContext } from "./load-credit-context";

export const creditApproval = creditNoteIdInput.extend({
  acceptedWarnings: acceptedWarningsField,
  reason: optionalText(500).default(""),
});

function requireOtherPerson({ staff }: StaffContext, { requestedById }: StoredCreditNote): void {
  if (staff.id === requestedById) throw new Refusal("forbidden", SELF_APPROVAL_MESSAGE);
}

/**
 * Approves a request after checking it again against Shopify's latest data, and sends it if it is a credit.
 * Approving twice changes nothing.
 */
export async function approveCredit(
  ctx: StaffContext,
  { id, acceptedWarnings, reason }: z.infer<typeof creditApproval>,
): Promise<void> {
  const seen = await loadCreditNote(ctx.db, id);
  requireOtherPerson(ctx, seen);
  await refreshCreditHistory(ctx, seen.merchantId);
  await changeCreditNote(ctx, seen, async (tx, note, billing) => {
    if (note.approvedAt) return;
    const creditContext = await loadCreditContext(tx, ctx, billing, note);
    if (note.status === "requested")
      requireValidCreditRequest(creditContext.creditable, requestFieldsOf(note), acceptedWarnings);
    await issueCreditNote(tx, ctx, creditContext, note, reason);
  });
  await sendQueuedCredit(ctx, seen);
}

export async function rejectCredit(
  ctx: StaffContext,
  { id, reason }: z.infer<typeof creditNoteWithReason>,
): Promise<void> {
  const seen = await loadCreditNote(ctx.db, id);
  requireOtherPerson(ctx, seen);
  await changeCreditNote(ctx, seen, (tx, note, billing) =>
    endCreditNote(tx, ctx, billing, note, "reject", reason),
  );
}

export async function withdrawCredit(
  ctx: StaffContext,
  { id, reason }: z.infer<typeof creditNoteWithReason>,
): Promise<void> {
  const seen = await loadCreditNote(ctx.db, id);
  if (seen.requestedById !== ctx.staff.id)
    throw new Refusal(
      "forbidden",
      "Only the requester can withdraw this request. An approver can reject it.",
    );
  await changeCreditNote(ctx, seen, (tx, note, billing) =>
    endCreditNote(tx, ctx, billing, note, "withdraw", reason),
  );
}
