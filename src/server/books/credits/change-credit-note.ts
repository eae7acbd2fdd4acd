import type { Asked } from "@/domain/credits/assess";
import { reasonField } from "@/domain/fields";
import { amountOf, toDecimal } from "@/domain/money";
import { type Billing, lockBilling, redraftSoon } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { describeNote, loadNote, ofNote, type StoredNote } from "@/server/books/documents";
import { dismissOperations } from "@/server/gateway/operations";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { advanceNote, recordOnNote } from "./advance-credit-note";

export const noteWithReason = ofNote.extend({ reason: reasonField });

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

export function changeNote(
  ctx: Context,
  { id, merchantId }: StoredNote,
  change: (tx: Tx, note: StoredNote, billing: Billing) => Promise<unknown>,
): Promise<unknown> {
  return ctx.db.$transaction(async (tx) => {
    const billing = await lockBilling(tx, merchantId);
    return change(tx, await loadNote(tx, id), billing);
  });
}

export const closeFailedSendings = (tx: Tx, { id, merchantId }: StoredNote) =>
  dismissOperations(tx, { merchantId, subjectId: id, status: "failed" });

const ENDINGS = { reject: "Rejected", withdraw: "Withdrew", cancel: "Cancelled" };

export async function endNote(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  note: StoredNote,
  step: keyof typeof ENDINGS,
  reason: string,
): Promise<void> {
  const ended = await advanceNote(tx, note, step, { problem: reason, endedAt: ctx.clock.now() });
  await closeFailedSendings(tx, note);
  await channelOf(ctx, billing.merchant).applyBalance(tx, ctx, billing);
  await redraftSoon(tx, note.merchantId);
  await recordOnNote(tx, ctx, ended, {
    kind: `credit.${ended.status}`,
    summary: `${ENDINGS[step]} the ${describeNote(note)}`,
    reason,
  });
}
