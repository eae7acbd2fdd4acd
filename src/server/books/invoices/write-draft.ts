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
import { type Books, isSealed, updateInvoiceInBooks } from "./books";
import { draftContentOf } from "./draft-content";

/**
 * Stores a draft for a period, which is an interim invoice if the period is still running. Returns null if
 * there is nothing to bill: no line except the balance or, for a running period, no amount.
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
  const { data, lines, orders } = await draftContentOf(tx, books, period, isInterim, adjustments);
  if (lines.every(({ kind }) => kind === "balance") || (isInterim && !data.amount)) return null;

  const invoice = asStoredInvoice(
    await tx.invoice.create({
      data: {
        ...data,
        merchantId: books.billing.merchant.id,
        status: "draft",
        periodIndex: period.index,
        periodStart: period.period.start,
        periodEnd: isInterim ? now : period.period.end,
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
  return updateInvoiceInBooks(
    books,
    asStoredInvoice(await tx.invoice.update({ where: { id: draft.id }, data })),
  );
}

export async function refreshDrafts(tx: Tx, books: Books): Promise<void> {
  for (const draft of books.invoices.filter(isInReview)) await refreshDraft(tx, books, draft);
}
