import { amountToCollect } from "@/domain/invoices/calculate-invoice";
import {
  type BilledLine,
  type CalculatedPeriod,
  composeLines,
  type ManualLine,
  totalOf,
  withoutBaseFee,
} from "@/domain/invoices/compose-lines";
import { flagsOf } from "@/domain/invoices/flags";
import { isInReview } from "@/domain/invoices/lifecycle";
import { money } from "@/domain/money";
import type { StoredInvoice } from "@/server/books/documents";
import type { Tx } from "@/server/platform/db";
import { asJson, toJson } from "@/server/platform/json";
import { sha256 } from "@/server/platform/keys";
import { buildAppendix } from "./appendix";
import { balanceOf } from "./balance";
import { type Books, billedLines, isSealed, isWaived } from "./books";
import { ratesUsedBy } from "./frozen-rates";

/**
 * Whether a negative line may give back money that a credit note for the same period has already given back.
 */
function mayRepeatCredit({ notes }: Books, { kind, amount, settles }: BilledLine): boolean {
  if (!settles || !amount?.startsWith("-") || (kind !== "correction" && kind !== "proration")) return false;
  // Unused days were billed in advance, on the previous period's invoice.
  const billedWith = settles.periodIndex - Number(settles.part === "proration");
  return notes.some(({ covers }) => covers.some((cover) => !cover.order && cover.periodIndex === billedWith));
}

/** The facts about a draft that affect the drafts after it. */
export type EarlierDraft = Pick<StoredInvoice, "periodIndex" | "status" | "amount" | "currency">;

/**
 * Works out a draft's lines, orders, flags and fingerprint from the books. It writes nothing. A preview passes
 * as `unstored` the earlier drafts that a close would have made by then.
 */
export async function draftContentOf(
  tx: Tx,
  books: Books,
  calculated: CalculatedPeriod,
  isInterim: boolean,
  adjustments: readonly ManualLine[],
  unstored: readonly EarlierDraft[] = [],
) {
  const { index, currency, terms } = calculated;
  const { collectsBaseFee } = books.channel.policy;
  const period = isInterim ? withoutBaseFee(calculated) : calculated;
  const drafts = [
    ...books.invoices.filter((each) => isInReview(each) && !isSealed(books, each)),
    ...unstored,
  ].filter((each) => each.currency === currency);
  // A period is corrected on the first draft after it. The balance goes on the first draft that can be
  // approved.
  const before = drafts.filter(({ periodIndex }) => periodIndex < index);
  const correctable = books.periods.filter(
    (each) =>
      each.index < index &&
      each.currency === currency &&
      !isWaived(books, each) &&
      before.every(({ periodIndex }) => periodIndex < each.index),
  );
  const earlier = correctable.filter(({ totals }) => totals);
  const isHeld = drafts.some(({ periodIndex, status }) => periodIndex === index && status === "held");
  const takesBalance =
    period.totals && !isHeld && before.every(({ status, amount }) => status === "held" || amount === null);
  const balance = takesBalance ? balanceOf(books, currency) : money(0n, currency);

  const lines = composeLines({ period, earlier, billed: billedLines(books), adjustments, balance });
  const corrected = earlier.filter((each) =>
    lines.some(({ settles }) => settles?.periodIndex === each.index),
  );
  const orders = await buildAppendix(tx, books.billing.merchant.id, period, corrected);
  const isCollectedElsewhere = ({ kind }: BilledLine) => kind === "base_fee" && !collectsBaseFee;
  const amount =
    period.totals &&
    totalOf(
      lines.filter((line) => !isCollectedElsewhere(line)),
      currency,
    );
  const last = books.periods.find(
    (each) => each.index === index - 1 && each.index >= 0 && each.currency === currency,
  );
  const previous = last ? amountToCollect(last) : null;
  const flags = flagsOf(period, {
    amount,
    previous,
    missingRates: [period, ...correctable].flatMap(({ missingRates }) => missingRates.slice(0, 3)),
    isAdjusted: adjustments.length > 0,
    mayRepeatCredit: lines.some((line) => mayRepeatCredit(books, line)),
    ...books.channel.collectionOutlook(books.billing, books.now),
  });
  const seen = toJson([lines, orders]);
  const data = {
    currency,
    terms,
    isDirect: collectsBaseFee,
    lines: asJson(lines),
    flags: asJson(flags),
    rates: asJson(ratesUsedBy([period, ...corrected].flatMap((each) => each.orders))),
    inAdvance: totalOf(lines.filter(isCollectedElsewhere), currency).minor,
    amount: amount?.minor ?? null,
    previousAmount: previous?.minor ?? null,
    fingerprint: sha256(seen),
  };
  return { data, lines, orders, flags };
}
