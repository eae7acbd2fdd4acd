// What a person can do with an approved credit or refund that has not gone through.

import { z } from "zod";
import { creditRequestProblem } from "@/domain/credits/check-request";
import { Refusal } from "@/domain/errors";
import { channelOf } from "@/server/books/billing-channel";
import { creditNoteIdInput, describeCreditNote, loadCreditNote } from "@/server/books/documents";
import { refuseIfParked } from "@/server/books/ledger";
import type { Context, StaffContext } from "@/server/platform/context";
import { advanceCreditNote, auditCreditNote } from "./advance-credit-note";
import {
  changeCreditNote,
  type creditNoteWithReason,
  dismissFailedOperations,
  endCreditNote,
  requestFieldsOf,
} from "./change-credit-note";
import { refreshCreditHistory, sendQueuedCredit } from "./issue-credit-note";
import { loadCreditContext } from "./load-credit-context";

/** `attempts` is the count that the person saw, so that a double click retries the credit only once. */
export const creditRetry = creditNoteIdInput.extend({ attempts: z.number().int() });

/**
 * Cancels a failed credit, or a refund that was never made. Cancelling frees the amount to be given back
 * again, so Shopify is checked first.
 */
export async function cancelCredit(
  ctx: Context,
  { id, reason }: z.infer<typeof creditNoteWithReason>,
): Promise<void> {
  const seen = await loadCreditNote(ctx.db, id);
  await refreshCreditHistory(ctx, seen.merchantId);
  await changeCreditNote(ctx, seen, (tx, note, billing) =>
    endCreditNote(tx, ctx, billing, note, "cancel", reason),
  );
}

/** Marks as failed a credit that a person settled as done, but that Shopify has never shown. */
export async function markCreditLost(
  ctx: Context,
  { id, reason }: z.infer<typeof creditNoteWithReason>,
): Promise<void> {
  const seen = await loadCreditNote(ctx.db, id);
  await refreshCreditHistory(ctx, seen.merchantId);
  await changeCreditNote(ctx, seen, async (tx, note) => {
    if (note.shopifyId || note.status !== "pending")
      throw new Refusal(
        "conflict",
        "Shopify has shown this credit, or it is still being sent, so it cannot be marked as not made.",
      );
    await advanceCreditNote(tx, note, "fail", { problem: "A person found that it never reached Shopify." });
    await auditCreditNote(tx, ctx, note, {
      kind: "credit.failed",
      summary: `Marked the ${describeCreditNote(note)} as not made`,
      reason,
    });
  });
}

/** Sends a failed credit again, if it still passes the checks for a new request. */
export async function retryCredit(
  ctx: StaffContext,
  { id, attempts }: z.infer<typeof creditRetry>,
): Promise<void> {
  const seen = await loadCreditNote(ctx.db, id);
  await refreshCreditHistory(ctx, seen.merchantId);
  await changeCreditNote(ctx, seen, async (tx, note, billing) => {
    if (note.attempts !== attempts) return;
    await refuseIfParked(tx, note.merchantId);
    const retried = await advanceCreditNote(tx, note, "retry", {
      attempts: attempts + 1,
      shopifyId: null,
      problem: null,
    });
    const problem = creditRequestProblem(
      (await loadCreditContext(tx, ctx, billing, note)).creditable,
      requestFieldsOf(note),
    );
    if (problem) throw new Refusal("conflict", problem.message);
    await dismissFailedOperations(tx, note);
    await channelOf(ctx, billing.merchant).giveBack(tx, ctx, billing, retried);
  });
  await sendQueuedCredit(ctx, seen);
}

/**
 * Assigns a pending refund to the caller. Only one person at a time should enter a refund in the Partner
 * Dashboard, since Shopify would accept it twice.
 */
export async function takeOverRefund(ctx: StaffContext, id: string): Promise<void> {
  const seen = await loadCreditNote(ctx.db, id);
  await refreshCreditHistory(ctx, seen.merchantId);
  await changeCreditNote(ctx, seen, async (tx, note) => {
    if (note.status !== "awaiting_shopify" || note.takenById !== seen.takenById)
      throw new Refusal(
        "conflict",
        "This refund has been made, or someone else has just taken it over. Reload the page.",
      );
    await tx.creditNote.update({ where: { id }, data: { takenById: ctx.staff.id, takenBy: ctx.staff.name } });
    await auditCreditNote(tx, ctx, note, {
      kind: "credit.taken_over",
      summary: `Took over the ${describeCreditNote(note)} from ${note.takenBy}`,
    });
  });
}
