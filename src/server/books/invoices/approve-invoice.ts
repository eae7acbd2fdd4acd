import { z } from "zod";
import { orNotFound, Refusal } from "@/domain/errors";
import { invoiceName, isBilled } from "@/domain/invoices/lifecycle";
import { formatMoney, money } from "@/domain/money";
import {
  describeInvoice,
  loadInvoice,
  loadInvoiceSettings,
  type StoredInvoice,
} from "@/server/books/documents";
import { markImportsInvoiced, refuseWhileUndoingImport } from "@/server/metering/imports";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { takeDocumentNumber } from "@/server/platform/document-numbers";
import { asJson } from "@/server/platform/json";
import { advanceInvoice, auditInvoice } from "./advance-invoice";
import type { Books } from "./books";
import { lockBooks, reloadIssuedDocuments } from "./load-books";
import { refreshDraft, refreshDrafts } from "./write-draft";

export const invoiceApprovalInput = z.object({
  invoices: z
    .array(z.object({ id: z.uuid(), fingerprint: z.string().max(100) }))
    .min(1)
    .max(100),
});

/**
 * Numbers and freezes a draft that has just been refreshed, and starts collecting it. `why` is the reason for
 * an automatic approval, which goes in the audit log.
 */
export async function approveDraft(
  tx: Tx,
  ctx: Context,
  books: Books,
  draft: StoredInvoice,
  why?: string,
): Promise<StoredInvoice> {
  const { amount, currency, merchantId, periodEnd } = draft;
  if (amount === null) throw new Refusal("conflict", "A missing exchange rate blocks this invoice.");
  await refuseWhileUndoingImport(tx, merchantId);
  const { now, billing, channel } = books;
  const { name, domain } = billing.merchant;
  const settings = await loadInvoiceSettings(tx);
  const number = await takeDocumentNumber(tx, "lastInvoiceNumber");
  let invoice = await advanceInvoice(tx, draft, "approve", {
    number,
    parties: asJson({ company: settings.company, merchant: { name, domain } }),
    approvedBy: ctx.actor.name,
    approvedAt: now,
    ...channel.collectionDates(now, settings),
  });
  if (amount <= 0n)
    invoice = await advanceInvoice(tx, invoice, amount < 0n ? "carry" : "finish", { carried: amount });

  await markImportsInvoiced(tx, merchantId, periodEnd, now);
  await auditInvoice(tx, ctx, invoice, {
    kind: "invoice.approved",
    summary: `Approved ${describeInvoice(invoice)}: ${formatMoney(money(amount, currency))} to ${amount < 0n ? "carry forward" : "collect"}`,
    reason: why,
  });
  if (amount > 0n) await channel.startCollection(tx, ctx, invoice);
  await channel.applyBalance(tx, ctx, billing);
  // The balance may have settled this invoice, or an older one.
  await reloadIssuedDocuments(tx, books);
  return orNotFound(
    books.invoices.find(({ id }) => id === draft.id),
    "invoice",
  );
}

export interface ApprovalResult {
  id: string;
  /** The invoice's number if it was approved. Otherwise null, and `problem` says why. */
  name: string | null;
  problem: string | null;
}

async function approveIfUnchanged(
  ctx: Context,
  { id, merchantId }: StoredInvoice,
  seen: string,
): Promise<ApprovalResult> {
  return ctx.db.$transaction(async (tx) => {
    const books = await lockBooks(tx, ctx, merchantId);
    const current = await refreshDraft(tx, books, await loadInvoice(tx, id));
    // The problem is returned, not thrown, so that the refreshed draft is committed for the approver to see.
    if (current.fingerprint !== seen)
      return {
        id,
        name: null,
        problem: "It has changed since you saw it. Review the draft again before you approve it.",
      };
    const approved = isBilled(current) ? current : await approveDraft(tx, ctx, books, current);
    await refreshDrafts(tx, books);
    return { id, name: invoiceName(approved), problem: null };
  }, LONG_TRANSACTION);
}

/**
 * Approves drafts, oldest period first. Each has its own transaction, so a refusal of one does not stop the
 * others. Approving an invoice twice changes nothing.
 */
export async function approveInvoices(
  ctx: Context,
  { invoices }: z.infer<typeof invoiceApprovalInput>,
): Promise<ApprovalResult[]> {
  const drafts = [];
  for (const { id, fingerprint } of invoices)
    drafts.push({ invoice: await loadInvoice(ctx.db, id), fingerprint });
  const results = [];
  for (const { invoice, fingerprint } of drafts.sort(
    (a, b) => a.invoice.periodEnd.getTime() - b.invoice.periodEnd.getTime(),
  )) {
    results.push(
      await approveIfUnchanged(ctx, invoice, fingerprint).catch((error: unknown) => {
        if (error instanceof Refusal) return { id: invoice.id, name: null, problem: error.message };
        throw error;
      }),
    );
  }
  return results;
}
