import type { CalculatedPeriod } from "@/domain/invoices/compose-lines";
import { isInReview } from "@/domain/invoices/lifecycle";
import { parseMoney } from "@/domain/money";
import { addDays, earliest, HOUR_MS } from "@/domain/time";
import { markClosed } from "@/server/accounts/merchants";
import { type Context, SYSTEM_ACTOR } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import type { Books } from "./books";
import { createDraft, refreshDrafts } from "./write-draft";

/** Whether a period's arrears have reached 80% of the cap. */
function isNearCap({ totals, terms: { cap, currency } }: CalculatedPeriod): boolean {
  return Boolean(totals && cap && totals.inArrears.minor * 5n >= parseMoney(cap.amount, currency).minor * 4n);
}

/** Returns the periods that have ended since the merchant's last close, oldest first. */
export const periodsToClose = ({ periods, now, billing: { merchant } }: Books): CalculatedPeriod[] =>
  periods.filter(
    ({ period, index }) =>
      period.end <= now && (merchant.closedThrough === null || index > merchant.closedThrough),
  );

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
  for (const period of periodsToClose(books)) {
    await createDraft(tx, ctx, books, period);
    closedThrough = period.index;
  }
  merchant.closedThrough = closedThrough;
  const running = periods.at(-1);
  const nextLook = books.invoices.some(isInReview) ? new Date(now.getTime() + HOUR_MS) : addDays(now, 1);
  const closeDueAt = earliest([running?.period.end, nextLook]);
  await markClosed(tx, merchant.id, {
    closedThrough,
    closeDueAt,
    isNearCap: running !== undefined && isNearCap(running),
  });
}
