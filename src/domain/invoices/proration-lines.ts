import { prorateShareChanges, splitBaseFee } from "@/domain/add-ons/lines";
import { groupBy } from "@/domain/collections";
import { agreementAt } from "@/domain/merchants/agreement";
import type { Money } from "@/domain/money";
import { money, parseMoney } from "@/domain/money";
import type { Period } from "@/domain/periods";
import { contains, formatPeriod, periodByIndex, periodIndexAt } from "@/domain/periods";
import { DAY_MS } from "@/domain/time";
import type { Account } from "./account";
import { paidYearAt } from "./base-fees";

// Proration for merchants who are billed directly, by whole days, with a line for the plan and for each
// add-on. Shopify prorates for the merchants that it bills.

export interface ProrationLine {
  kind: "proration";
  name: string;
  covers: Period;
  /** Negative for days that were paid for and not used. */
  amount: Money;
}

const daysIn = ({ start, end }: Period): number => Math.round((end.getTime() - start.getTime()) / DAY_MS);

/**
 * Returns the base fee's shares just before or just after a change of terms, with the month or year that the
 * fee covers. Undefined unless the change falls inside that month or year.
 */
function feeAroundChange(account: Account, changedAt: Date, moment: Date) {
  const { calendar, agreements } = account;
  const agreement = agreementAt(agreements, moment);
  if (!agreement || moment < calendar.anchors[0] || moment < calendar.billingStartsAt) return undefined;
  const { terms, planName } = agreement;
  const span =
    terms.interval === "annual"
      ? paidYearAt(account, moment)
      : periodByIndex(calendar, periodIndexAt(calendar, moment));
  if (!span || span.start >= changedAt || span.end <= changedAt) return undefined;
  return {
    span,
    currency: terms.currency,
    shares: splitBaseFee(agreement, planName, parseMoney(terms.baseFee, terms.currency)),
  };
}

function linesAt(account: Account, start: Date): ProrationLine[] {
  const [before, after] = [
    feeAroundChange(account, start, new Date(start.getTime() - 1)),
    feeAroundChange(account, start, start),
  ];
  const sides = [before, after].filter((side) => side !== undefined);
  return [...groupBy(sides, ({ span }) => formatPeriod(span)).values()].flatMap((alike) => {
    const sharesIf = (side: typeof before) => (side && alike.includes(side) ? side.shares : []);
    const [{ span, currency }] = alike as [(typeof sides)[number]];
    const covers = { start, end: span.end };
    return prorateShareChanges(sharesIf(before), sharesIf(after), daysIn(covers), daysIn(span)).map(
      ({ name, amount }) => ({
        kind: "proration" as const,
        name,
        covers,
        amount: money(amount, currency),
      }),
    );
  });
}

/** Returns the proration lines for every change of terms within `range`. */
export function prorationLines(account: Account, range: Period): ProrationLine[] {
  const changes = account.agreements.flatMap(({ effectiveFrom, endsAt }) => [
    effectiveFrom,
    endsAt ?? effectiveFrom,
  ]);
  return [...new Set(changes.filter((time) => contains(range, time)).map((time) => time.getTime()))]
    .sort((a, b) => a - b)
    .flatMap((time) => linesAt(account, new Date(time)));
}
