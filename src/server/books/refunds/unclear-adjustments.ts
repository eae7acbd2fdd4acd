// The adjustments that a person must match.

import type { z } from "zod";
import type { AdjustmentClassification } from "@/domain/credits/classify-adjustment";
import { adjustmentMatchSchema } from "@/domain/credits/request";
import { orNotFound, Refusal } from "@/domain/errors";
import { requiredText } from "@/domain/fields";
import type { Money } from "@/domain/money";
import { PAGE_SIZE } from "@/domain/page";
import { loadBilling, lockBilling } from "@/server/accounts/merchants";
import { amountReturnedBy } from "@/server/books/charges";
import { type CreditHistory, loadCreditHistory, replaceCreditNote } from "@/server/books/credits";
import { describeCreditNote, type StoredCreditNote } from "@/server/books/documents";
import { partnerDashboardUrlOf } from "@/server/gateway/clients";
import type { Services, StaffContext } from "@/server/platform/context";
import type { PartnerTransaction } from "@/server/platform/generated/client";
import { applyClassification, candidateChargesFor } from "./match-adjustment";

export interface UnclearAdjustment {
  id: string;
  merchantId: string;
  merchantName: string;
  amount: Money;
  createdAt: Date;
  doubt: string;
  partnerUrl: string;
  /** The matches that a person can choose from, each as a value and its label. */
  choices: [verdict: string, label: string][];
}

function choicesFor(history: CreditHistory, adjustment: PartnerTransaction): UnclearAdjustment["choices"] {
  const amount = amountReturnedBy(adjustment);
  const candidates = candidateChargesFor(history, adjustment);
  const awaited = history.notes.filter(({ id }) =>
    candidates.some((each) => each.awaited.some((refund) => refund.id === id)),
  );
  const alike = candidates.filter(({ left }) => left.currency === amount.currency);
  const choice = (verdict: string, label: string): [string, string] => [verdict, label];
  return [
    ...awaited.map((note) =>
      choice(
        `refund ${note.id}`,
        `The ${describeCreditNote(note)}${isForOtherAmount(note, amount) ? ", made for another amount" : ""}`,
      ),
    ),
    ...alike
      .filter(({ prorating }) => prorating)
      .map(({ id, name }) => choice(`proration ${id}`, `Shopify's proration of ${name}`)),
    ...alike
      .filter(({ isPaid }) => isPaid)
      .map(({ id, name }) => choice(`unrequested ${id}`, `A refund without a request, of ${name}`)),
    choice("other", "Something else, which lowers no charge's ceiling"),
  ];
}

const isForOtherAmount = (note: StoredCreditNote, { minor, currency }: Money): boolean =>
  note.currency === currency && note.amount !== minor;

export async function listUnclearAdjustments(
  services: Services,
  merchantId?: string,
): Promise<UnclearAdjustment[]> {
  const { db } = services;
  const rows = [];
  for (const adjustment of await db.partnerTransaction.findMany({
    where: { standing: "unclear", merchantId },
    orderBy: { createdAt: "asc" },
    take: PAGE_SIZE,
  })) {
    const history = await loadCreditHistory(db, await loadBilling(db, adjustment.merchantId ?? ""));
    const { id, name, shopId } = history.billing.merchant;
    rows.push({
      id: adjustment.id,
      merchantId: id,
      merchantName: name,
      amount: amountReturnedBy(adjustment),
      createdAt: adjustment.createdAt,
      doubt: adjustment.doubt ?? "",
      partnerUrl: partnerDashboardUrlOf(services, shopId),
      choices: choicesFor(history, adjustment),
    });
  }
  return rows;
}

export const matchAdjustmentInput = adjustmentMatchSchema.extend({ id: requiredText(200) });

export async function matchAdjustmentByHand(
  ctx: StaffContext,
  { id, verdict, reason }: z.infer<typeof matchAdjustmentInput>,
): Promise<void> {
  const { merchantId } = orNotFound(
    await ctx.db.partnerTransaction.findUnique({ where: { id } }),
    "transaction",
  );
  await ctx.db.$transaction(async (tx) => {
    const history = await loadCreditHistory(tx, await lockBilling(tx, orNotFound(merchantId, "merchant")));
    const adjustment = history.adjustments.find((each) => each.id === id && each.standing === "unclear");
    if (!adjustment) throw new Refusal("conflict", "Someone has matched this adjustment already.");
    if (!choicesFor(history, adjustment).some(([choice]) => choice === verdict))
      throw new Refusal(
        "invalid",
        "This match is no longer among the choices. Reload the page, and choose again.",
        "verdict",
      );
    const [kind, target = ""] = verdict.split(" ");
    const apply = (chosen: AdjustmentClassification) =>
      applyClassification(tx, ctx, history, adjustment, chosen, reason);
    if (kind === "unrequested" || kind === "proration") return apply({ kind, chargeId: target });
    const note = history.notes.find((each) => each.id === target);
    if (!note) return apply({ kind: "other" });
    const made = isForOtherAmount(note, amountReturnedBy(adjustment))
      ? await replaceCreditNote(tx, ctx, history.billing, note, adjustment)
      : note;
    return apply({ kind: "refund", noteId: made.id });
  });
}
