// An invoice bills what is owed minus what was billed. So a rerun adds nothing, and a late fact becomes a line.

import { keysOf } from "@/domain/collections";
import { coveredPart, type Money, money, parseMoney, subtract, sum, toDecimal } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import type { Invoice, InvoiceLine } from "./calculate-invoice";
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

/** Null for what Shopify collects by itself. */
function partOf(kind: InvoiceLine["kind"], { isDirect }: Invoice): Part | null {
  return kind === "base_fee" && !isDirect ? null : kind;
}

/** A line as it is stored and frozen: in words, so that no later change of code can alter it. */
export interface BilledLine {
  kind: InvoiceLine["kind"] | "billed_earlier" | "withheld" | "correction" | "adjustment" | "balance";
  title: string;
  detail: string;
  /** A decimal. Null while an exchange rate is missing. */
  amount: string | null;
  currency: string;
  /** What of which period it pays for. */
  settles?: { periodIndex: number; part: Part };
  adjustmentId?: string;
}

export interface Adjustment {
  id: string;
  description: string;
  amount: string;
}

export interface CalculatedPeriod extends Invoice {
  index: number;
  /** In minor units: billed for this period, and then written off or given back by a credit note. */
  forgone: bigint;
  /** The same, of earlier periods' base fees whose unused days fall in this one. */
  forgoneEarlier: bigint;
}

export function totalOf(lines: readonly BilledLine[], currency: string): Money {
  const own = lines.filter((line) => line.currency === currency);
  return sum(
    own.map(({ amount }) => parseMoney(amount ?? "0", currency)),
    currency,
  );
}

function billedFor({ index, currency }: CalculatedPeriod, part: Part, billed: readonly BilledLine[]): Money {
  return totalOf(
    billed.filter(({ settles }) => settles?.periodIndex === index && settles.part === part),
    currency,
  );
}

/** Negative when a refund or a reversal has come after the billing. What we have forgone is not given back again. */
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
    const { minor } = subtract(sum(earned, currency), billedFor(period, part, billed));
    const ofEarlier = part === "proration" ? coveredPart(-minor, period.forgoneEarlier) : 0n;
    const ofOwn = coveredPart(-minor - ofEarlier, forgone);
    forgone -= ofOwn;
    const withheld = ofEarlier + ofOwn;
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

interface Composition {
  period: CalculatedPeriod;
  /** The earlier periods that this invoice corrects. */
  earlier: readonly CalculatedPeriod[];
  /** The lines of every invoice that stands. */
  billed: readonly BilledLine[];
  adjustments: readonly Adjustment[];
  balance: Money;
}

export function composeLines({ period, earlier, billed, adjustments, balance }: Composition): BilledLine[] {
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

/** A running period does not yet owe the next one's fee. */
export const withoutBaseFee = (period: CalculatedPeriod): CalculatedPeriod => ({
  ...period,
  lines: period.lines.filter(({ kind }) => kind !== "base_fee"),
});
