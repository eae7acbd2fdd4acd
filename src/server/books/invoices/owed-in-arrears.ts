import { unbilledTotal, withoutBaseFee } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { isAwaitingCollection, isInReview } from "@/domain/invoices/lifecycle";
import { type Money, parseMoney, sum } from "@/domain/money";
import { balanceOf } from "./balance";
import { type Books, billedLines, isSealed, isWaived } from "./books";

export interface Arrears {
  /** Negative when a refund has come after its fee was billed. */
  owed: Money;
  /** The number of periods that are left out because an exchange rate is missing. */
  blockedPeriods: number;
}

/**
 * Returns, for each currency, all that has been earned up to now and not yet charged, whether or not it is on
 * an invoice.
 */
export function owedInArrears(books: Books): Arrears[] {
  const billed = billedLines(books);
  return [...new Set([...books.periods, ...books.invoices].map(({ currency }) => currency))].map(
    (currency) => {
      const periods = books.periods.filter((each) => each.currency === currency && !isWaived(books, each));
      const invoices = books.invoices.filter((each) => each.currency === currency);
      const drafts = invoices.filter(isInReview);
      const owed = [
        balanceOf(books, currency),
        ...periods.flatMap((period) =>
          period.totals
            ? unbilledTotal(period.period.end > books.now ? withoutBaseFee(period) : period, billed)
            : [],
        ),
        ...invoices.filter(isAwaitingCollection).map(uncollectedAmount),
        ...drafts.flatMap((draft) =>
          isSealed(books, draft)
            ? uncollectedAmount(draft)
            : draft.adjustments.map(({ amount }) => parseMoney(amount, currency)),
        ),
      ];
      return {
        owed: sum(owed, currency),
        blockedPeriods: periods.filter(({ totals }) => !totals).length,
      };
    },
  );
}
