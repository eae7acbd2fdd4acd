import { z } from "zod";
import { Refusal } from "@/domain/errors";
import { COLLECTION_DELAY_MINUTES, invoiceName, isBilled } from "@/domain/invoices/lifecycle";
import { formatMoney, money } from "@/domain/money";
import { addDays, isoDay, MINUTE_MS, startOfDay } from "@/domain/time";
import { expectPayment, followDirectInvoices } from "@/server/payments/follow-payment";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { loadInvoiceSettings } from "./invoice-settings";
import { type Books, loadInvoices, lockBooks, putBack } from "./load-books";
import {
  advanceInvoice,
  asJson,
  describeInvoice,
  loadInvoice,
  recordOnInvoice,
  type StoredInvoice,
} from "./stored-invoice";
import { refreshDraft, refreshDrafts } from "./write-draft";

export const approval = z.object({
  invoices: z
    .array(z.object({ id: z.uuid(), fingerprint: z.string().max(100) }))
    .min(1)
    .max(100),
});

/** Numbers and freezes a draft that has just been refreshed. `why` is for an approval that no person in finance made. */
export async function approveDraft(
  tx: Tx,
  ctx: Context,
  books: Books,
  draft: StoredInvoice,
  why?: string,
): Promise<StoredInvoice> {
  const { amount, currency, merchantId, periodEnd } = draft;
  if (amount === null) throw new Refusal("conflict", "A missing exchange rate blocks this invoice.");
  const {
    now,
    billing: {
      merchant: { name, domain },
    },
  } = books;
  const { company, payment } = await loadInvoiceSettings(tx);
  // The row stays locked until the end, and a rollback gives the number back. So there is no gap.
  const { lastInvoiceNumber: number } = await tx.installation.update({
    where: { id: 1 },
    data: { lastInvoiceNumber: { increment: 1 } },
  });
  let invoice = await advanceInvoice(tx, draft, "approve", {
    number,
    parties: asJson({ company, merchant: { name, domain } }),
    approvedBy: ctx.actor.name,
    approvedAt: now,
    ...(draft.isDirect
      ? { dueAt: addDays(startOfDay(isoDay(now)), payment.days + 1) }
      : { collectAt: new Date(now.getTime() + COLLECTION_DELAY_MINUTES * MINUTE_MS) }),
  });
  if (amount <= 0n)
    invoice = await advanceInvoice(tx, invoice, amount < 0n ? "carry" : "finish", { carried: amount });

  await tx.$executeRaw`
    UPDATE "OrderImport" i SET "invoicedAt" = ${now} WHERE "merchantId" = ${merchantId}::uuid AND status = 'imported' AND "invoicedAt" IS NULL
      AND EXISTS (SELECT FROM "OrderCopy" WHERE "importId" = i.id AND "placedAt" <= ${periodEnd})`;
  await recordOnInvoice(tx, ctx, invoice, {
    kind: "invoice.approved",
    summary: `Approved ${describeInvoice(invoice)}: ${formatMoney(money(amount, currency))} to ${amount < 0n ? "carry forward" : "collect"}`,
    reason: why,
  });
  if (invoice.isDirect) {
    if (amount > 0n) await expectPayment(tx, ctx, invoice);
    await followDirectInvoices(tx, ctx, books.billing);
    books.invoices = await loadInvoices(tx, merchantId);
    invoice = await loadInvoice(tx, invoice.id);
  }
  return putBack(books, invoice);
}

export interface ApprovalResult {
  id: string;
  /** Its number, or else why it was not approved. */
  name: string | null;
  problem: string | null;
}

async function approveIfUnchanged(
  ctx: Context,
  { id, merchantId }: StoredInvoice,
  seen: string,
): Promise<ApprovalResult> {
  return ctx.db.$transaction(async (tx) => {
    const books = await lockBooks(tx, merchantId, ctx.clock.now());
    const current = await refreshDraft(tx, books, await loadInvoice(tx, id));
    // Returned and not thrown, so that the refreshed draft is kept for the second look.
    if (current.fingerprint !== seen)
      return { id, name: null, problem: "It has changed since you saw it. Look again." };
    const approved = isBilled(current) ? current : await approveDraft(tx, ctx, books, current);
    await refreshDrafts(tx, books);
    return { id, name: invoiceName(approved), problem: null };
  }, LONG_TRANSACTION);
}

/** Each stands or falls alone, and approving one twice changes nothing. */
export async function approveInvoices(
  ctx: Context,
  { invoices }: z.infer<typeof approval>,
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
