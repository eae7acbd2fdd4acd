// What a person can do to a credit or a refund once it has been asked for.

import { z } from "zod";
import type { Asked } from "@/domain/credits/assess";
import { problemOf } from "@/domain/credits/assess";
import { OWN_REQUEST } from "@/domain/credits/lifecycle";
import { Refusal } from "@/domain/errors";
import { optionalText, reasonField } from "@/domain/fields";
import { amountOf, toDecimal } from "@/domain/money";
import { redraftSoon } from "@/server/invoices/stored-invoice";
import { followDirectInvoices } from "@/server/payments/follow-payment";
import type { Context, StaffContext } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Billing } from "@/server/subscriptions/load-billing";
import { loadBilling, lockBilling } from "@/server/subscriptions/load-billing";
import { deliverCredit, issueNote, refreshDealings, storeSending } from "./issue-note";
import { acceptedWarningsField, loadGrounds, requireSound } from "./load-claim";
import type { StoredNote } from "./stored-note";
import { advanceNote, describeNote, loadNote, ofNote, recordOnNote } from "./stored-note";

export const noteApproval = ofNote.extend({
  acceptedWarnings: acceptedWarningsField,
  reason: optionalText(500).default(""),
});
export const noteWithReason = ofNote.extend({ reason: reasonField });
/** `attempts` is as the person saw it, so that a second click cannot send a third time. */
export const creditRetry = ofNote.extend({ attempts: z.number().int() });

export function askedIn({ method, chargeId, days, share, ...note }: StoredNote): Asked {
  return {
    method,
    days,
    share: share ?? undefined,
    chargeId: chargeId ?? "",
    amount: toDecimal(amountOf(note)),
    currency: note.currency,
  };
}

function changeNote(
  ctx: Context,
  { id, merchantId }: StoredNote,
  change: (tx: Tx, note: StoredNote, billing: Billing) => Promise<unknown>,
): Promise<unknown> {
  return ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, merchantId);
    return change(tx, await loadNote(tx, id), billing);
  });
}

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

const closeFailedSendings = (tx: Tx, { id, merchantId }: StoredNote) =>
  tx.operation.updateMany({
    where: { merchantId, subjectId: id, status: "failed" },
    data: { status: "dismissed" },
  });

const ENDINGS = { reject: "Rejected", withdraw: "Withdrew", cancel: "Cancelled" };

export async function endNote(
  tx: Tx,
  ctx: Context,
  note: StoredNote,
  step: keyof typeof ENDINGS,
  reason: string,
): Promise<void> {
  const ended = await advanceNote(tx, note, step, { problem: reason, endedAt: ctx.clock.now() });
  await closeFailedSendings(tx, note);
  if (note.isDirect) await followDirectInvoices(tx, ctx, await loadBilling(tx, note.merchantId));
  await redraftSoon(tx, note.merchantId);
  await recordOnNote(tx, ctx, ended, {
    kind: `credit.${ended.status}`,
    summary: `${ENDINGS[step]} the ${describeNote(note)}`,
    reason,
  });
}

export async function rejectCredit(
  ctx: StaffContext,
  { id, reason }: z.infer<typeof noteWithReason>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  requireOtherPerson(ctx, seen);
  await changeNote(ctx, seen, (tx, note) => endNote(tx, ctx, note, "reject", reason));
}

export async function withdrawCredit(
  ctx: StaffContext,
  { id, reason }: z.infer<typeof noteWithReason>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  if (seen.requestedById !== ctx.staff.id)
    throw new Refusal("forbidden", "Only the requester can withdraw it. An approver can reject it.");
  await changeNote(ctx, seen, (tx, note) => endNote(tx, ctx, note, "withdraw", reason));
}

/** For a failed credit, or a refund that was never made. It frees the ceiling, so Shopify is asked first. */
export async function cancelCredit(
  ctx: Context,
  { id, reason }: z.infer<typeof noteWithReason>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  await refreshDealings(ctx, seen.merchantId);
  await changeNote(ctx, seen, (tx, note) => endNote(tx, ctx, note, "cancel", reason));
}

/** For a credit that a person settled as done, and that Shopify has never shown. */
export async function markCreditLost(
  ctx: Context,
  { id, reason }: z.infer<typeof noteWithReason>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  await refreshDealings(ctx, seen.merchantId);
  await changeNote(ctx, seen, async (tx, note) => {
    if (note.shopifyId || note.status !== "pending")
      throw new Refusal("conflict", "Shopify has shown this credit, or it is still being sent.");
    await advanceNote(tx, note, "fail", { problem: "A person found that it never reached Shopify." });
    await recordOnNote(tx, ctx, note, {
      kind: "credit.failed",
      summary: `Marked the ${describeNote(note)} as not made`,
      reason,
    });
  });
}

export async function retryCredit(
  ctx: StaffContext,
  { id, attempts }: z.infer<typeof creditRetry>,
): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  await refreshDealings(ctx, seen.merchantId);
  await changeNote(ctx, seen, async (tx, note, billing) => {
    if (note.attempts !== attempts) return;
    const retried = await advanceNote(tx, note, "retry", {
      attempts: attempts + 1,
      shopifyId: null,
      problem: null,
    });
    const problem = problemOf((await loadGrounds(tx, ctx, billing, note)).claim, askedIn(note));
    if (problem) throw new Refusal("conflict", problem.message);
    await closeFailedSendings(tx, note);
    await storeSending(tx, ctx, billing, retried);
  });
  await deliverCredit(ctx, seen);
}

/** One person at a time is to enter a refund, since Shopify would take it twice. */
export async function takeRefund(ctx: StaffContext, id: string): Promise<void> {
  const seen = await loadNote(ctx.db, id);
  await refreshDealings(ctx, seen.merchantId);
  await changeNote(ctx, seen, async (tx, note) => {
    if (note.status !== "awaiting_shopify" || note.takenById !== seen.takenById)
      throw new Refusal(
        "conflict",
        "This refund has been made, or someone else has just taken it over. Look again.",
      );
    await tx.creditNote.update({ where: { id }, data: { takenById: ctx.staff.id, takenBy: ctx.staff.name } });
    await recordOnNote(tx, ctx, note, {
      kind: "credit.taken_over",
      summary: `Took over the ${describeNote(note)} from ${note.takenBy}`,
    });
  });
}
