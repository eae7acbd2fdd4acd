// Measures how much a change lowers what a merchant was already billed, by comparing the books before and after.

import {
  type BilledLine,
  type CalculatedPeriod,
  composeLines,
  totalOf,
} from "@/domain/invoices/compose-lines";
import { type Money, money } from "@/domain/money";
import { addMonths } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import type { Services } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";
import { toJson } from "@/server/platform/json";
import { billedLines, isWaived } from "./books";
import { loadBooks } from "./load-books";

/** A base fee pays for up to a year ahead, so a future change of terms can give part of it back until then. */
const MONTHS_AHEAD = 13;

interface OverbilledPart {
  /** What was billed beyond what is now earned, and so goes back. It is all that was billed if a rate is missing. */
  amount: Money;
  isRateMissing?: boolean;
  /** The charged orders, which show whether a fee that cannot be calculated may have fallen. */
  chargedOrders?: () => string[];
}

/**
 * What would go back to a merchant, for each part of each period. The parts are kept apart, so that a fee which
 * has yet to be billed cannot hide a reduction of another.
 */
export type Overbilled = Map<string, OverbilledPart>;

type Part = NonNullable<BilledLine["settles"]>["part"];

const linesFor = (lines: readonly BilledLine[], index: number, part: Part): BilledLine[] =>
  lines.filter(({ settles }) => settles?.periodIndex === index && settles.part === part);

/** Whether a period's unused days would come off something that was billed, and not off a fee yet to be billed. */
function proratesBilledFee(
  periods: readonly CalculatedPeriod[],
  billed: readonly BilledLine[],
  index: number,
): boolean {
  const hasBilled = (at: number, part: Part) => linesFor(billed, at, part).length > 0;
  const paying = periods.findLast(
    (each) =>
      each.index < index &&
      (hasBilled(each.index, "base_fee") || each.lines.some(({ kind }) => kind === "base_fee")),
  );
  return hasBilled(index, "proration") || (paying !== undefined && hasBilled(paying.index, "base_fee"));
}

const chargedOrdersOf = ({ orders }: CalculatedPeriod): string[] =>
  orders
    .filter(({ reason }) => reason === "charged")
    .map(({ order, working, terms }) =>
      toJson([order.externalId, order.name, order.currency, working, terms]),
    );

/** Works out what would go back to a merchant if every period were invoiced as things stand. */
export async function loadOverbilled(
  db: Tx,
  services: Services,
  billing: Billing,
  now: Date,
): Promise<Overbilled> {
  const overbilled: Overbilled = new Map();
  if (!(await db.invoice.count({ where: { merchantId: billing.merchant.id, number: { not: null } } })))
    return overbilled;
  const { collectsBaseFee } = channelOf(services, billing.merchant).policy;
  const books = await loadBooks(db, services, billing, collectsBaseFee ? addMonths(now, MONTHS_AHEAD) : now);
  const billed = billedLines(books);
  for (const period of books.periods.filter((each) => !isWaived(books, each))) {
    const { index, currency } = period;
    const unbilled = composeLines({
      period,
      earlier: [],
      billed,
      adjustments: [],
      balance: money(0n, currency),
    });
    for (const part of new Set(unbilled.flatMap(({ settles }) => settles?.part ?? []))) {
      if (part === "proration" && !proratesBilledFee(books.periods, billed, index)) continue;
      const lines = linesFor(unbilled, index, part);
      const { minor } = totalOf(lines, currency);
      overbilled.set(`${index} ${part} ${currency}`, {
        amount: money(minor < 0n ? -minor : 0n, currency),
        isRateMissing: lines.some(({ amount }) => amount === null),
        chargedOrders: () => chargedOrdersOf(period),
      });
    }
  }
  return overbilled;
}

function reductionOfPart(before: OverbilledPart | undefined, after: OverbilledPart): bigint {
  if (before?.isRateMissing || after.isRateMissing) {
    // The fee cannot be calculated. It has not fallen if every order is still charged as it was. Otherwise the
    // worst is assumed.
    const kept = new Set(after.chargedOrders?.());
    if ((before?.chargedOrders?.() ?? []).every((order) => kept.has(order))) return 0n;
    if (before?.isRateMissing) return after.amount.minor;
  }
  return after.amount.minor - (before?.amount.minor ?? 0n);
}

/** Returns how much more goes back after a change than before it, for each currency in which more does. */
export function reductionBetween(before: Overbilled, after: Overbilled): Money[] {
  const totals = new Map<string, bigint>();
  for (const [key, part] of after) {
    const { currency } = part.amount;
    const lowered = reductionOfPart(before.get(key), part);
    if (lowered > 0n) totals.set(currency, (totals.get(currency) ?? 0n) + lowered);
  }
  return [...totals].map(([currency, minor]) => money(minor, currency));
}
