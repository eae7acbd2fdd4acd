import { isDeepStrictEqual } from "node:util";
import type { CalculatedPeriod, ManualLine } from "@/domain/invoices/compose-lines";
import { isInReview } from "@/domain/invoices/lifecycle";
import { formatMoney, money } from "@/domain/money";
import { asStoredInvoice, describeInvoice, type StoredInvoice } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { asJson } from "@/server/platform/json";
import { auditInvoice } from "./advance-invoice";
import { saveAppendix } from "./appendix";
import { type Books, interimDraftOf, isSealed, updateInvoiceInBooks } from "./books";
import { draftContentOf } from "./draft-content";

/** Whether a draft's content is worth storing: a line other than the balance and, if interim, an amount. */
export const hasSomethingToBill = (
  { data, lines }: Awaited<ReturnType<typeof draftContentOf>>,
  isInterim: boolean,
): boolean => lines.some(({ kind }) => kind !== "balance") && !(isInterim && !data.amount);

/** Returns the time up to which a period can be invoiced now. */
const invoicedUpTo = ({ now }: Books, { period }: CalculatedPeriod): Date =>
  period.end > now ? now : period.end;

/**
 * Stores a draft for a period, which is an interim invoice if the period is still running. Returns null if
 * there is nothing to bill. If an interim draft of the period still awaits review, that draft is extended
 * instead, so that no fee is on two drafts, and a hold or a manual line is kept.
 */
export async function createDraft(
  tx: Tx,
  ctx: Context,
  books: Books,
  period: CalculatedPeriod,
  adjustments: readonly ManualLine[] = [],
): Promise<StoredInvoice | null> {
  const { now } = books;
  const isInterim = period.period.end > now;
  const periodEnd = invoicedUpTo(books, period);
  const waiting = interimDraftOf(books, period.index);
  if (waiting) {
    const extended = await tx.invoice.update({ where: { id: waiting.id }, data: { isInterim, periodEnd } });
    return refreshDraft(tx, books, updateInvoiceInBooks(books, asStoredInvoice(extended)));
  }
  const content = await draftContentOf(tx, books, period, isInterim, adjustments);
  if (!hasSomethingToBill(content, isInterim)) return null;
  const { data, orders } = content;

  const invoice = asStoredInvoice(
    await tx.invoice.create({
      data: {
        ...data,
        merchantId: books.billing.merchant.id,
        status: "draft",
        periodIndex: period.index,
        periodStart: period.period.start,
        periodEnd,
        isInterim,
        adjustments: asJson(adjustments),
        createdAt: now,
      },
    }),
  );
  await saveAppendix(tx, invoice.id, orders);
  const due =
    data.amount === null
      ? "blocked by a missing rate"
      : `${formatMoney(money(data.amount, data.currency))} to collect`;
  await auditInvoice(tx, ctx, invoice, {
    kind: "invoice.drafted",
    summary: `Made ${describeInvoice(invoice)}: ${due}`,
  });
  return updateInvoiceInBooks(books, invoice);
}

/**
 * Recalculates a draft from the books, and stores it if it changed. An approved or sealed invoice is left
 * alone.
 */
export async function refreshDraft(tx: Tx, books: Books, draft: StoredInvoice): Promise<StoredInvoice> {
  const period = books.periods.find(({ index }) => index === draft.periodIndex);
  if (!period || !isInReview(draft) || isSealed(books, draft)) return draft;
  const { data, orders } = await draftContentOf(tx, books, period, draft.isInterim, draft.adjustments);
  if (data.fingerprint !== draft.fingerprint) {
    await tx.invoiceOrder.deleteMany({ where: { invoiceId: draft.id } });
    await saveAppendix(tx, draft.id, orders);
  } else if (isDeepStrictEqual([data.flags, data.previousAmount], [draft.flags, draft.previousAmount]))
    return draft;
  // An interim draft takes in the orders that arrive while it waits, so its end moves with them.
  const periodEnd = draft.isInterim ? invoicedUpTo(books, period) : draft.periodEnd;
  return updateInvoiceInBooks(
    books,
    asStoredInvoice(await tx.invoice.update({ where: { id: draft.id }, data: { ...data, periodEnd } })),
  );
}

export async function refreshDrafts(tx: Tx, books: Books): Promise<void> {
  for (const draft of books.invoices.filter(isInReview)) await refreshDraft(tx, books, draft);
}
