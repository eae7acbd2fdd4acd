import { flagsThatStopSettlement } from "@/domain/invoices/flags";
import { isChargeWithoutApproval } from "@/server/books/billing-channel";
import type { StoredInvoice } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import { LONG_TRANSACTION, type Tx } from "@/server/platform/db";
import { approveDraft } from "./approve-invoice";
import { interimDraftOf } from "./books";
import { closePeriods } from "./close-periods";
import { collectInvoices } from "./collect-invoices";
import { lockBooks } from "./load-books";
import { planSettlement } from "./plan-settlement";
import { createDraft, refreshDraft, refreshDrafts } from "./write-draft";

const SETTLEMENT_REASON = "Settled before a change of plan or a cancellation.";

/**
 * Drafts all arrears, including the running period's, and approves the drafts that need no review. If the
 * subscription could take no charge now, it approves nothing and returns false.
 */
async function approveUnflaggedArrears(tx: Tx, ctx: Context, merchantId: string): Promise<boolean> {
  const books = await lockBooks(tx, ctx, merchantId);
  await closePeriods(tx, ctx, books);
  const settlement = (await planSettlement(tx, books)).find(({ isPossible }) => isPossible);
  if (!settlement) return false;

  // The flags are read again here, because approving one draft can move the balance on to the next.
  const approveUnlessFlagged = async (draft: StoredInvoice) => {
    if (flagsThatStopSettlement(draft.flags).length === 0)
      await approveDraft(tx, ctx, books, draft, SETTLEMENT_REASON);
  };
  const running = books.periods.at(-1);
  const waitingInterim = running && interimDraftOf(books, running.index);
  for (const stale of books.invoices.filter(
    (draft) => draft !== waitingInterim && settlement.approves.some(({ id }) => id === draft.id),
  ))
    await approveUnlessFlagged(await refreshDraft(tx, books, stale));
  const interim = running && (await createDraft(tx, ctx, books, running));
  if (interim && settlement.approves.some(({ id }) => id === (waitingInterim?.id ?? null)))
    await approveUnlessFlagged(interim);
  await refreshDrafts(tx, books);
  return true;
}

/**
 * Charges what is owed before a subscription is replaced or cancelled, since its line item cannot be billed
 * afterwards. A draft that is held, or flagged for review, is left for finance and stays owed.
 */
export async function settleArrears(ctx: Context, merchantId: string): Promise<void> {
  // This call chooses no invoice. It only finishes any earlier charge, so that the amount owed is known.
  await collectInvoices(ctx, merchantId, () => false);
  if (await ctx.db.$transaction((tx) => approveUnflaggedArrears(tx, ctx, merchantId), LONG_TRANSACTION))
    await collectInvoices(ctx, merchantId, ({ next }) => isChargeWithoutApproval(next));
}
