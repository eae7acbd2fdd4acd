import type { CreditRequestFields } from "@/domain/credits/check-request";
import { reasonField } from "@/domain/fields";
import { amountOf, toDecimal } from "@/domain/money";
import { type Billing, lockBilling, redraftSoon } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import {
  creditNoteIdInput,
  describeCreditNote,
  loadCreditNote,
  type StoredCreditNote,
} from "@/server/books/documents";
import { dismissOperations } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { advanceCreditNote, auditCreditNote } from "./advance-credit-note";

export const creditNoteWithReason = creditNoteIdInput.extend({ reason: reasonField });

/**
 * Turns a stored credit note back into the fields of its request, so that the request can be checked again.
 */
export function requestFieldsOf({
  method,
  chargeId,
  days,
  share,
  ...note
}: StoredCreditNote): CreditRequestFields {
  return {
    method,
    days,
    share: share ?? undefined,
    chargeId: chargeId ?? "",
    amount: toDecimal(amountOf(note)),
    currency: note.currency,
  };
}

/**
 * Runs `change` in a transaction under the merchant's lock, with the credit note reloaded under that lock.
 */
export function changeCreditNote(
  ctx: Context,
  { id, merchantId }: StoredCreditNote,
  change: (tx: Tx, note: StoredCreditNote, billing: Billing) => Promise<unknown>,
): Promise<unknown> {
  return ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, merchantId);
    return change(tx, await loadCreditNote(tx, id), billing);
  });
}

export const dismissFailedOperations = (tx: Tx, { id, merchantId }: StoredCreditNote) =>
  dismissOperations(tx, { merchantId, subjectId: id, status: "failed" });

const ENDING_VERBS = { reject: "Rejected", withdraw: "Withdrew", cancel: "Cancelled" };

/** Rejects, withdraws or cancels a credit note, and updates the merchant's balance and drafts to match. */
export async function endCreditNote(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  note: StoredCreditNote,
  step: keyof typeof ENDING_VERBS,
  reason: string,
): Promise<void> {
  const ended = await advanceCreditNote(tx, note, step, { problem: reason, endedAt: ctx.clock.now() });
  await dismissFailedOperations(tx, note);
  await channelOf(ctx, billing.merchant).applyBalance(tx, ctx, billing);
  await redraftSoon(tx, note.merchantId);
  await auditCreditNote(tx, ctx, ended, {
    kind: `credit.${ended.status}`,
    summary: `${ENDING_VERBS[step]} the ${describeCreditNote(note)}`,
    reason,
  });
}
