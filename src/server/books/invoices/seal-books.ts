import { Refusal } from "@/domain/errors";
import { describeMissingRate } from "@/domain/exchange-rates";
import type { Money } from "@/domain/money";
import { invoiceOnlyFrom } from "@/server/accounts/merchants";
import { refuseWhileUndoingImport } from "@/server/metering/imports";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { isWaived } from "./books";
import { closePeriods } from "./close-periods";
import { lockBooks } from "./load-books";
import { owedInArrears } from "./owed-in-arrears";
import { createDraft } from "./write-draft";

/**
 * Prepares for the erasure of a shop's orders: puts all that is owed on drafts, which are never recalculated
 * afterwards. Returns the amounts owed.
 */
export async function sealBooks(tx: Tx, ctx: Context, merchantId: string): Promise<Money[]> {
  const books = await lockBooks(tx, ctx, merchantId);
  await refuseWhileUndoingImport(tx, merchantId);
  const [missing] = books.periods.flatMap((period) => (isWaived(books, period) ? [] : period.missingRates));
  if (missing)
    throw new Refusal(
      "conflict",
      `Erasing now would lose fees. ${describeMissingRate(missing)} Add the rate, and replay this webhook within 30 days.`,
    );
  await closePeriods(tx, ctx, books);
  const running = books.periods.at(-1);
  if (running) await createDraft(tx, ctx, books, running);
  await invoiceOnlyFrom(tx, merchantId, books.now);
  await tx.orderExclusion.deleteMany({ where: { merchantId } });
  await tx.invoiceOrder.deleteMany({ where: { invoice: { merchantId } } });
  return owedInArrears(books).flatMap(({ owed }) => (owed.minor > 0n ? owed : []));
}
