import { isChargeWithoutApproval } from "@/server/books/billing-channel";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { approveDraft } from "./approve-invoice";
import { closePeriods } from "./close-periods";
import { collectInvoices } from "./collect-invoices";
import { lockBooks } from "./load-books";
import { dueOnSettlement } from "./owed-in-arrears";
import { createDraft, refreshDraft } from "./write-draft";

const SETTLEMENT_REASON = "Settled before a change of plan or a cancellation.";

/**
 * Drafts and approves all arrears, including the running period's. If nothing could be charged now, it
 * approves nothing and returns false.
 */
async function approveAllOwed(tx: Tx, ctx: Context, merchantId: string): Promise<boolean> {
  const books = await lockBooks(tx, ctx, merchantId);
  await closePeriods(tx, ctx, books);
  const due = dueOnSettlement(books);
  if (!due) return false;

  for (const stale of books.invoices.filter(
    ({ status, currency }) => status === "draft" && currency === due.currency,
  )) {
    const draft = await refreshDraft(tx, books, stale);
    if (draft.amount !== null) await approveDraft(tx, ctx, books, draft, SETTLEMENT_REASON);
  }
  const running = books.periods.at(-1);
  const interim = running && (await createDraft(tx, ctx, books, running));
  if (interim) await approveDraft(tx, ctx, books, interim, SETTLEMENT_REASON);
  return true;
}

/**
 * Charges what is owed before a subscription is replaced or cancelled, since its line item cannot be billed
 * afterwards. That cannot wait for review, so drafts are approved here. A draft that finance has held is left
 * alone.
 */
export async function settleArrears(ctx: Context, merchantId: string): Promise<void> {
  // This call chooses no invoice. It only finishes any earlier charge, so that the amount owed is known.
  await collectInvoices(ctx, merchantId, () => false);
  if (await ctx.db.$transaction((tx) => approveAllOwed(tx, ctx, merchantId), LONG_TRANSACTION))
    await collectInvoices(ctx, merchantId, ({ next }) => isChargeWithoutApproval(next));
}
