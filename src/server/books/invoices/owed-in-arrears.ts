import { unbilledTotal, withoutBaseFee } from "@/domain/invoices/compose-lines";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { isAwaitingCollection, isInReview } from "@/domain/invoices/lifecycle";
import { formatMoney, type Money, money, parseMoney, subtract, sum } from "@/domain/money";
import { plural } from "@/domain/text";
import { isChargeWithoutApproval } from "@/server/books/billing-channel";
import { balanceOf } from "./balance";
import { type Books, billedLines, isSealed, isWaived } from "./books";

export interface Arrears {
  /** Negative when a refund has come after its fee was billed. */
  owed: Money;
  /** The part of `owed` that is on drafts which finance has held. */
  held: Money;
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
        held: sum(drafts.filter(({ status }) => status === "held").map(uncollectedAmount), currency),
        blockedPeriods: periods.filter(({ totals }) => !totals).length,
      };
    },
  );
}

/** Returns how much of the arrears can be charged now without the merchant's approval. */
function chargeableNow({ billing, channel, now }: Books, { owed, held }: Arrears): Money {
  const due = subtract(owed, held);
  const plan = due.minor > 0n ? channel.planCollection(billing, due, now) : null;
  return plan && isChargeWithoutApproval(plan) ? plan.price : money(0n, owed.currency);
}

/**
 * Returns the amount that `settleArrears` would charge now, or null if it would charge nothing. If several
 * currencies are owed, it returns the first that can be charged.
 */
export function dueOnSettlement(books: Books): Money | null {
  return (
    owedInArrears(books)
      .map((each) => chargeableNow(books, each))
      .find(({ minor }) => minor > 0n) ?? null
  );
}

/** Returns the sentences that tell staff what a settlement would charge now, and what would stay owed. */
export function describeSettlement(books: Books): string[] {
  return owedInArrears(books).flatMap((each) => {
    const post = chargeableNow(books, each);
    const keep = subtract(subtract(each.owed, each.held), post);
    return [
      post.minor > 0n &&
        `${formatMoney(post)} of fees is charged now, since the current subscription cannot be billed afterwards.`,
      keep.minor > 0n &&
        `${formatMoney(keep)} cannot be charged on the current subscription, and stays owed.`,
      each.held.minor > 0n && `${formatMoney(each.held)} is held by finance, and is not charged.`,
      each.blockedPeriods > 0 &&
        `The fees of ${plural(each.blockedPeriods, "period")} await an exchange rate, and stay owed.`,
    ].flatMap((sentence) => sentence || []);
  });
}
