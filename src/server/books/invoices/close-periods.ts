import type { CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { isInReview } from "@/domain/invoices/lifecycle";
import { parseMoney } from "@/domain/money";
import { addDays, earliest, HOUR_MS } from "@/domain/time";
import { draftsOutdated, markClosed, markCloseFailed } from "@/server/accounts/merchants";
import { loadInvoiceSettings } from "@/server/books/documents";
import { audit } from "@/server/platform/audit-log";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { log } from "@/server/platform/log";
import { handleJob } from "@/server/platform/queue";
import { approveDraft } from "./approve-invoice";
import type { Books } from "./books";
import { lockBooks } from "./load-books";
import { createDraft, refreshDraft, refreshDrafts } from "./write-draft";

/** Whether a period's arrears have reached 80% of the cap. */
function isNearCap({ totals, terms: { cap, currency } }: CalculatedPeriod): boolean {
  return Boolean(totals && cap && totals.inArrears.minor * 5n >= parseMoney(cap.amount, currency).minor * 4n);
}

/**
 * Drafts each ended period that was not closed before, refreshes the older drafts, and schedules the next
 * close.
 */
export async function closePeriods(tx: Tx, caller: Context, books: Books): Promise<void> {
  const ctx = { ...caller, actor: SYSTEM_ACTOR };
  const {
    now,
    billing: { merchant },
    periods,
  } = books;
  await refreshDrafts(tx, books);
  let { closedThrough } = merchant;
  for (const period of periods) {
    if (period.period.end > now || (closedThrough !== null && period.index <= closedThrough)) continue;
    await createDraft(tx, ctx, books, period);
    closedThrough = period.index;
  }
  const running = periods.at(-1);
  const nextLook = books.invoices.some(isInReview) ? new Date(now.getTime() + HOUR_MS) : addDays(now, 1);
  const closeDueAt = earliest([running?.period.end, nextLook]);
  await markClosed(tx, merchant.id, {
    closedThrough,
    closeDueAt,
    isNearCap: running !== undefined && isNearCap(running),
  });
}

/** Approves the unflagged drafts that are below the limit for automatic approval in the invoice settings. */
async function autoApproveSmallDrafts(tx: Tx, ctx: Context, books: Books): Promise<void> {
  const { autoApproveBelow } = await loadInvoiceSettings(tx);
  for (const stale of books.invoices.filter(({ status }) => status === "draft")) {
    const limit = autoApproveBelow.find(({ currency }) => currency === stale.currency);
    // Once a person has voided a period's invoice, only a person may approve its new draft.
    const wasVoided = books.invoices.some(
      ({ status, periodIndex }) => status === "void" && periodIndex === stale.periodIndex,
    );
    if (!limit || wasVoided) continue;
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
