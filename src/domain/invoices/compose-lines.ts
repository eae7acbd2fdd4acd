// Builds the lines that an invoice stores. An invoice bills what is owed minus what was already billed, so a
// rerun adds nothing, and a late order or refund becomes a correction.

import { keysOf } from "@/domain/collections";
import { coveredAmount, type Money, money, parseMoney, subtract, sum, toDecimal } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import type { CalculatedInvoice, InvoiceLine } from "./calculate-invoice";
import { describeLine } from "./describe-invoice";

const PARTS = {
  base_fee: "Base fee",
  proration: "Proration",
  add_on: "Add-on",
  success_fee: "Success fee",
  overage: "Overage",
};
type Part = keyof typeof PARTS;
const EACH_PART = keysOf(PARTS);

/**
 * Returns the part of the bill that a line belongs to, or null for a base fee that Shopify collects itself.
 */
function partOf(kind: InvoiceLine["kind"], { collectsBaseFee }: CalculatedInvoice): Part | null {
  return kind === "base_fee" && !collectsBaseFee ? null : kind;
}

/**
 * An invoice line as it is stored. Its wording is stored too, so later code changes cannot alter an invoice.
 */
export interface BilledLine {
  kind: InvoiceLine["kind"] | "billed_earlier" | "withheld" | "correction" | "adjustment" | "balance";
  title: string;
  detail: string;
  /** The amount as a decimal. Null while an exchange rate is missing. */
  amount: string | null;
  currency: string;
  /** The period, and the part of that period's fees, that this line bills. */
  settles?: { periodIndex: number; part: Part };
  adjustmentId?: string;
}

export interface ManualLine {
  id: string;
  description: string;
  amount: string;
}

export interface CalculatedPeriod extends CalculatedInvoice {
  index: number;
  /** What was billed for this period and then written off or given back by a credit note, in minor units. */
  forgone: bigint;
  /**
   * The part of this period's unused days that must not be given back, because the earlier base fee that
   * covered them was waived, written off or credited. In minor units.
   */
  forgoneEarlier: bigint;
  /**
   * For each fee that is billed in arrears, the part of what was billed that can no longer go back, because it was
   * never paid or has gone back in another way. No correction takes the fee below it. In minor units.
   */
  floors: Partial<Record<Part, bigint>>;
}

export function totalOf(lines: readonly BilledLine[], currency: string): Money {
  const own = lines.filter((line) => line.currency === currency);
  return sum(
    own.map(({ amount }) => parseMoney(amount ?? "0", currency)),
    currency,
  );
}

/** Adds up what the lines have billed for one part of a period. */
export function billedFor(
  { index, currency }: Pick<CalculatedPeriod, "index" | "currency">,
  part: Part,
  billed: readonly BilledLine[],
): Money {
  return totalOf(
    billed.filter(({ settles }) => settles?.periodIndex === index && settles.part === part),
    currency,
  );
}

/**
 * Returns what a period has earned but not yet billed, for each part. The amount is negative if a refund or a
 * reversal came after the billing. Money already written off or credited is not returned again, and is
 * reported as `withheld`.
 */
function unbilled(
  period: CalculatedPeriod,
  billed: readonly BilledLine[],
): { part: Part; amount: Money; withheld: Money }[] {
  const { lines, currency } = period;
  let { forgone } = period;
  return EACH_PART.map((part) => {
    const earned = lines.flatMap(({ kind, amount }) =>
      partOf(kind, period) === part && amount?.currency === currency ? amount : [],
    );
    const owed = sum(earned, currency);
    const { minor } = subtract(owed, billedFor(period, part, billed));
    const ofEarlier = part === "proration" ? coveredAmount(-minor, period.forgoneEarlier) : 0n;
    const ofOwn = coveredAmount(-minor - ofEarlier, forgone);
    forgone -= ofOwn;
    const belowFloor = coveredAmount(-minor, (period.floors[part] ?? owed.minor) - owed.minor);
    const withheld = belowFloor > ofEarlier + ofOwn ? belowFloor : ofEarlier + ofOwn;
    return { part, amount: money(minor + withheld, currency), withheld: money(withheld, currency) };
  });
}

export function unbilledTotal(period: CalculatedPeriod, billed: readonly BilledLine[]): Money {
  return sum(
    unbilled(period, billed).map(({ amount }) => amount),
    period.currency,
  );
}

function lineUnlessZero(amount: Money, line: Omit<BilledLine, "amount" | "currency">): BilledLine[] {
  return amount.minor === 0n ? [] : [{ ...line, amount: toDecimal(amount), currency: amount.currency }];
}

function ownLines(period: CalculatedPeriod, billed: readonly BilledLine[]): BilledLine[] {
  const { index: periodIndex, currency } = period;
  const earned = period.lines.map((line) => {
    const part = partOf(line.kind, period);
    return {
      kind: line.kind,
      ...describeLine(line),
      amount: line.amount && toDecimal(line.amount),
      currency: line.amount?.currency ?? currency,
      ...(part && { settles: { periodIndex, part } }),
    };
  });
  const earlier = EACH_PART.flatMap((part) =>
    lineUnlessZero(money(-billedFor(period, part, billed).minor, currency), {
      kind: "billed_earlier",
      title: `${PARTS[part]} already billed`,
      detail: "On another invoice for this period",
      settles: { periodIndex, part },
    }),
  );
  const withheld = unbilled(period, billed).flatMap(({ part, withheld }) =>
    lineUnlessZero(withheld, {
      kind: "withheld",
      title: "Not given back",
      detail: "This much was written off, waived or credited already",
      settles: { periodIndex, part },
    }),
  );
  return [...earned, ...earlier, ...withheld];
}

const CAUSES: Record<Part, string> = {
  base_fee: "the terms were changed afterwards",
  proration: "the terms were changed afterwards",
  add_on: "the terms were changed afterwards",
  success_fee: "orders came late, or were refunded, cancelled or ranked anew",
  overage: "usage came late, or was reversed",
};

function corrections(period: CalculatedPeriod, billed: readonly BilledLine[]): BilledLine[] {
  return unbilled(period, billed).flatMap(({ part, amount }) =>
    lineUnlessZero(amount, {
      kind: "correction",
      title: `${PARTS[part]} correction`,
      detail: `For ${formatPeriod(period.period)}: ${CAUSES[part]}`,
      settles: { periodIndex: period.index, part },
    }),
  );
}

interface ComposeLinesInput {
  period: CalculatedPeriod;
  /** The earlier periods that this invoice corrects. */
  earlier: readonly CalculatedPeriod[];
  /** The lines of every invoice that has been approved and not voided. */
  billed: readonly BilledLine[];
  adjustments: readonly ManualLine[];
  balance: Money;
}

/**
 * Returns an invoice's lines: the period's fees less what was already billed, then corrections for earlier
 * periods, finance's adjustments and the carried balance.
 */
export function composeLines({
  period,
  earlier,
  billed,
  adjustments,
  balance,
}: ComposeLinesInput): BilledLine[] {
  return [
    ...ownLines(period, billed),
    ...earlier.flatMap((each) => corrections(each, billed)),
    ...adjustments.flatMap(({ id, description, amount }) =>
      lineUnlessZero(parseMoney(amount, period.currency), {
        kind: "adjustment",
        title: description,
        detail: "Adjustment",
        adjustmentId: id,
      }),
    ),
    ...lineUnlessZero(balance, {
      kind: "balance",
      title: "Balance carried",
      detail: "From earlier invoices",
    }),
  ];
}

/**
 * Removes the base-fee lines from a period. A period that is still running does not yet owe the next base
 * fee.
 */
export const withoutBaseFee = (period: CalculatedPeriod): CalculatedPeriod => ({
  ...period,
  lines: period.lines.filter(({ kind }) => kind !== "base_fee"),
});
