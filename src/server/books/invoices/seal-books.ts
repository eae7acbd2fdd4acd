import { Refusal } from "@/domain/errors";
import { describeMissingRate } from "@/domain/exchange-rates";
import type { Money } from "@/domain/money";
import { invoiceOnlyFrom } from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { isWaived } from "./books";
import { closePeriods } from "./close-periods";
import { lockBooks } from "./load-books";
import { owedInArrears } from "./owed-in-arrears";
import { createDraft } from "./write-draft";

/** Before a shop's orders are erased: puts all that is owed on drafts, which then stand as they are. Returns it. */
export async function sealBooks(tx: Tx, ctx: Context, merchantId: string): Promise<Money[]> {
  const books = await lockBooks(tx, ctx, merchantId);
  const [missing] = books.periods.flatMap((period) => (isWaived(books, period) ? [] : period.missingRates));
  if (missing)
    throw new Refusal(
      "conflict",
      `Erasing now would lose fees. ${describeMissingRate(missing)} Add it, and replay this within 30 days.`,
    );
  await closePeriods(tx, ctx, books);
  const running = books.periods.at(-1);
  if (running) await createDraft(tx, ctx, books, running);
  await invoiceOnlyFrom(tx, merchantId, books.now);
  await tx.orderExclusion.deleteMany({ where: { merchantId } });
  await tx.invoiceOrder.deleteMany({ where: { invoice: { merchantId } } });
  return owedInArrears(books).flatMap(({ owed }) => (owed.minor > 0n ? owed : []));
}
