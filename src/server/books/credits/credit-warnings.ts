// Warnings that a merchant may already have had this money back. The requester and the approver must accept
// each warning.

import { z } from "zod";
import {
  type CreditRequestFields,
  creditRequestProblem,
  doubleCreditWarnings,
} from "@/domain/credits/check-request";
import type { CreditableAmounts } from "@/domain/credits/creditable-amounts";
import { Refusal } from "@/domain/errors";
import { isBilled } from "@/domain/invoices/lifecycle";
import { amountOf, formatMoney, money, parseMoney } from "@/domain/money";
import { formatDay, formatTime } from "@/domain/time";
import {
  asCreditNote,
  describeCreditNote,
  describeInvoice,
  type StoredCreditNote,
  type StoredInvoice,
} from "@/server/books/documents";
import type { Tx } from "@/server/platform/db";
import type { Charge } from "@/server/platform/generated/client";
import type { CreditHistory } from "./ceilings";

/**
 * Returns the warning about an earlier credit note. The text does not depend on the note's status, so that a
 * person who has accepted the warning is not asked again.
 */
export function earlierCreditNoteWarning(note: StoredCreditNote): string {
  const { requestedBy, requestedAt, requestedById, method, subject } = note;
  return `${requestedBy} ${requestedById ? "asked for" : "made"} a ${method} of ${formatMoney(amountOf(note))} on ${formatTime(requestedAt)} (${subject}).`;
}

/**
 * Returns a warning for each correction on a later invoice that gives back fees which this charge collected.
 */
export function correctionWarnings(invoices: readonly StoredInvoice[], { invoiceId }: Charge): string[] {
  const own = invoices.find(({ id }) => id === invoiceId);
  const periods = new Set(own?.lines.map(({ settles }) => settles?.periodIndex));
  return invoices
    .filter((later) => own && later.status !== "void" && later.createdAt >= own.createdAt && later !== own)
    .flatMap((later) =>
      later.lines
        .filter(
          ({ kind, amount, settles }) =>
            kind === "correction" && amount?.startsWith("-") && periods.has(settles?.periodIndex),
        )
        .map(
          ({ amount, currency }) =>
            `A correcting line on ${describeInvoice(later)} ${isBilled(later) ? "has given" : "is about to give"} back ${formatMoney(parseMoney(amount?.slice(1) ?? "0", currency))} of these fees.`,
        ),
    );
}

/** Returns warnings about the merchant's credits and refunds since a date, whichever charge they were for. */
export async function recentCreditWarnings(
  db: Tx,
  { billing, notes }: CreditHistory,
  since: Date,
): Promise<string[]> {
  const merchantId = billing.merchant.id;
  const cancelled = await db.creditNote.findMany({
    where: { merchantId, method: "refund", status: "cancelled", endedAt: { gt: since } },
  });
  const elsewhere = await db.partnerTransaction.findMany({
    where: { merchantId, kind: "credit", standing: "open", createdAt: { gt: since } },
  });
  return [
    ...notes.filter(({ requestedAt }) => requestedAt > since).map(earlierCreditNoteWarning),
    ...cancelled.map(
      (note) =>
        `The ${describeCreditNote(asCreditNote(note))} was cancelled lately. If it had been entered at Shopify, it may not show yet.`,
    ),
    ...elsewhere.map(
      ({ gross, currency, createdAt }) =>
        `A credit of ${formatMoney(money(-gross, currency))} was given outside Tallyhouse on ${formatDay(createdAt)}.`,
    ),
  ];
}

/** Refuses a request that breaks the rules, or that has a warning which the person has not accepted. */
export function requireValidCreditRequest(
  amounts: CreditableAmounts,
  request: CreditRequestFields,
  accepted: readonly string[],
): void {
  const problem = creditRequestProblem(amounts, request);
  if (problem) throw new Refusal("invalid", problem.message, problem.field);
  const unseen = doubleCreditWarnings(amounts, request).find((warning) => !accepted.includes(warning));
  if (unseen)
    throw new Refusal(
      "invalid",
      `${unseen} Check that the merchant does not get this money twice.`,
      "acceptedWarnings",
    );
}

export const acceptedWarningsField = z.array(z.string().max(2000)).max(500).default([]);
