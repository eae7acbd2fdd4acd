import { parseMoney } from "@/domain/money";
import { draftsOutdated, markCloseFailed } from "@/server/accounts/merchants";
import { loadInvoiceSettings } from "@/server/books/documents";
import { isUndoingImport } from "@/server/metering/imports";
import { audit } from "@/server/platform/audit-log";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { log } from "@/server/platform/log";
import { handleJob } from "@/server/platform/queue";
import { approveDraft } from "./approve-invoice";
import { type Books, wasVoided } from "./books";
import { closePeriods } from "./close-periods";
import { lockBooks } from "./load-books";
import { refreshDraft } from "./write-draft";

/** Approves the unflagged drafts that are below the limit for automatic approval in the invoice settings. */
async function autoApproveSmallDrafts(tx: Tx, ctx: Context, books: Books): Promise<void> {
  const { autoApproveBelow } = await loadInvoiceSettings(tx);
  // The sweep returns to a merchant's drafts every hour, and by then the undo has ended.
  if (autoApproveBelow.length === 0 || (await isUndoingImport(tx, books.billing.merchant.id))) return;
  for (const stale of books.invoices.filter(({ status }) => status === "draft")) {
    const limit = autoApproveBelow.find(({ currency }) => currency === stale.currency);
    if (!limit || wasVoided(books, stale.periodIndex)) continue;
    const draft = await refreshDraft(tx, books, stale);
    if (
      draft.flags.length === 0 &&
      draft.amount !== null &&
      draft.amount < parseMoney(limit.amount, limit.currency).minor
    )
      await approveDraft(tx, ctx, books, draft, `Unflagged, and below ${limit.amount} ${limit.currency}.`);
  }
}

/** Records why a merchant's close failed. The sweep tries the close again each hour. */
async function recordCloseFailure(ctx: Context, merchantId: string, err: unknown): Promise<void> {
  log.error({ err, merchantId }, "Could not close a merchant's period");
  const closeProblem = (err instanceof Error ? err.message : String(err))
    .replace(/\s+/g, " ")
    .trim()
    .slice(-300);
  await ctx.db.$transaction(async (tx) => {
    if (await markCloseFailed(tx, merchantId, closeProblem))
      await audit(tx, ctx, {
        kind: "invoice.parked",
        summary: "Could not close the period",
        merchantId,
        reason: closeProblem,
        succeeded: false,
      });
  });
}

export const closePeriodsJob = handleJob(draftsOutdated, {
  run: (ctx, { merchantId }) =>
    ctx.db
      .$transaction(async (tx) => {
        const books = await lockBooks(tx, ctx, merchantId);
        await closePeriods(tx, ctx, books);
        await autoApproveSmallDrafts(tx, ctx, books);
      }, LONG_TRANSACTION)
      .catch((err: unknown) => recordCloseFailure(ctx, merchantId, err)),
});
