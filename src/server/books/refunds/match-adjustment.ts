// Shopify has no API for a refund. The Partner transaction is the only proof that one was made.

import {
  type AdjustmentClassification,
  type CandidateCharge,
  classifyAdjustment,
} from "@/domain/credits/classify-adjustment";
import { amountOf, formatMoney, money } from "@/domain/money";
import { addDays } from "@/domain/time";
import { deferToNextSync } from "@/server/accounts/connections";
import type { Billing } from "@/server/accounts/merchants";
import { amountReturnedBy, saveTransactionMatch, type TransactionMatch } from "@/server/books/charges";
import {
  advanceCreditNote,
  amountLeftIgnoringPending,
  type CreditHistory,
  couldAdjustCharge,
  expectedProration,
  loadCreditHistory,
  pendingRefundsOn,
  recordUnrequestedRefund,
} from "@/server/books/credits";
import { describeCreditNote, loadCreditNote, type StoredCreditNote } from "@/server/books/documents";
import { audit, type NewAuditEntry } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Charge, PartnerTransaction } from "@/server/platform/generated/client";

/** Whether a base fee's subscription ended at a time that no stored base fee covers. */
function endedUncharged({ billing, charges }: CreditHistory, { kind, subscriptionId }: Charge): boolean {
  const endedAt = billing.subscriptions.find(({ id }) => id === subscriptionId)?.endedAt;
  if (kind !== "recurring" || !endedAt) return false;
  return !charges.some(
    (each) =>
      each.kind === kind &&
      each.subscriptionId === subscriptionId &&
      each.periodEnd &&
      addDays(each.periodEnd, 1) > endedAt,
  );
}

/** Lists the charges that an adjustment could be for, with the facts that `classifyAdjustment` needs. */
export function candidateChargesFor(
  history: CreditHistory,
  adjustment: PartnerTransaction,
): (CandidateCharge & { name: string })[] {
  return history.charges
    .filter((charge) => couldAdjustCharge(history, adjustment, charge))
    .map((charge) => {
      const { id, name, amount, currency, sale } = charge;
      const credit = expectedProration(history, charge);
      return {
        id,
        name,
        isPaid: sale !== null && sale.createdAt <= adjustment.createdAt,
        left: money(amountLeftIgnoringPending(history, charge), currency),
        prorating: credit && { credit, leeway: amount / 30n + 1n },
        endedUncharged: endedUncharged(history, charge),
        awaited: pendingRefundsOn(history, charge).map((note) => ({
          id: note.id,
          amount: amountOf(note),
          approvedAt: note.approvedAt ?? note.requestedAt,
        })),
      };
    });
}

/**
 * Stores what an adjustment was classified as, updates or creates the credit note for a refund, and writes
 * the audit entry. `reason` is given only when a person chose the classification.
 */
export async function applyClassification(
  tx: Tx,
  ctx: Context,
  history: CreditHistory,
  adjustment: PartnerTransaction,
  verdict: AdjustmentClassification,
  reason?: string,
): Promise<void> {
  const given = formatMoney(amountReturnedBy(adjustment));
  const charge = history.charges.find(({ id }) => "chargeId" in verdict && id === verdict.chargeId);
  const settle = async (match: TransactionMatch, entry: NewAuditEntry) => {
    await saveTransactionMatch(tx, adjustment.id, match);
    await audit(tx, ctx, {
      ...entry,
      merchantId: history.billing.merchant.id,
      reason: reason ?? entry.reason,
      occurredAt: reason ? undefined : adjustment.createdAt,
    });
  };
  const settleOn = (note: StoredCreditNote, summary: string) =>
    settle(
      { standing: "matched", creditNoteId: note.id },
      { kind: "credit.refunded", summary, subjectId: note.id },
    );
  if (verdict.kind === "refund") {
    const note = await advanceCreditNote(tx, await loadCreditNote(tx, verdict.noteId), "match");
    return settleOn(note, `The ${describeCreditNote(note)} is confirmed by a Partner transaction`);
  }
  if (verdict.kind === "unrequested" && charge) {
    const note = await recordUnrequestedRefund(tx, ctx, charge, adjustment);
    return settleOn(
      note,
      `A ${describeCreditNote(note)} was made at Shopify without a request: ${charge.name}`,
    );
  }
  if (verdict.kind === "unclear")
    return settle(
      { standing: "unclear", doubt: verdict.why },
      {
        kind: "credit.unclear",
        summary: `Shopify gave back ${given}, which a person must match`,
        reason: verdict.why,
      },
    );
  const summary =
    verdict.kind === "proration"
      ? `Shopify prorated ${given} of ${charge?.name}`
      : `Shopify adjusted our earnings by ${formatMoney(money(adjustment.gross, adjustment.currency))}${charge ? `, on ${charge.name}` : ""}`;
  return settle(
    { standing: verdict.kind === "proration" ? "proration" : "other", chargeId: charge?.id },
    { kind: "charge.adjusted", summary, subjectId: charge?.id },
  );
}

/** Classifies a new adjustment automatically. An adjustment that is unclear is left for a person to match. */
export async function matchAdjustment(
  tx: Tx,
  ctx: Context,
  billing: Billing,
  adjustment: PartnerTransaction,
): Promise<void> {
  // The change of plan that explains the adjustment may not have been synced yet.
  if (await deferToNextSync(tx, ctx, billing, adjustment)) return;
  const history = await loadCreditHistory(tx, billing);
  const adjusted = {
    amount: amountReturnedBy(adjustment),
    createdAt: adjustment.createdAt,
    namesCharge: adjustment.shopifyChargeId !== null,
  };
  await applyClassification(
    tx,
    ctx,
    history,
    adjustment,
    classifyAdjustment(adjusted, candidateChargesFor(history, adjustment), ctx.clock.now()),
  );
}
