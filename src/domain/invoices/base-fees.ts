import { splitBaseFee } from "@/domain/add-ons/lines";
import { groupBy } from "@/domain/collections";
import { type Agreement, agreementAt, isOnTrial } from "@/domain/merchants/agreement";
import { formatMoney, type Money, money, parseMoney, sum } from "@/domain/money";
import { contains, type Period, periodsBilledInAdvance } from "@/domain/periods";
import { discounted } from "@/domain/plans/discount";
import { addMonths, later } from "@/domain/time";
import type { Account } from "./account";

export interface BaseFeeLine {
  kind: "base_fee";
  planName: string;
  /** The add-on's handle if the line is an add-on's share of the base fee, or null for the plan's share. */
  addOn: string | null;
  covers: Period;
  /** How many base fees the line adds up. More than one only if the invoiced range spans several renewals. */
  renewals: number;
  amount: Money;
}

/**
 * Returns the start of the first annual term: when the merchant moved to annual billing, or when the trial
 * ended if that is later. New annual terms do not restart the year.
 */
function firstYearStart({ agreements, calendar }: Account, current: Agreement): Date {
  const upToCurrent = agreements.slice(0, agreements.indexOf(current) + 1);
  const lastMonthly = upToCurrent.findLastIndex(({ terms }) => terms.interval !== "annual");
  if (lastMonthly === -1) return calendar.anchors[0];
  const { effectiveFrom, trialEndsAt } = upToCurrent[lastMonthly + 1] ?? current;
  return later(later(effectiveFrom, trialEndsAt ?? effectiveFrom), calendar.anchors[0]);
}

function yearStartingIn(period: Period, firstStart: Date): Period | null {
  for (let year = 0; addMonths(firstStart, 12 * year) < period.end; year++) {
    const start = addMonths(firstStart, 12 * year);
    if (contains(period, start)) return { start, end: addMonths(firstStart, 12 * (year + 1)) };
  }
  return null;
}

function linesOf(agreement: Agreement, covers: Period): BaseFeeLine[] {
  const { planName, terms, discount, discountEndsAt } = agreement;
  const listed = parseMoney(terms.baseFee, terms.currency);
  const applies = discount && (!discountEndsAt || covers.start < discountEndsAt);
  return splitBaseFee(agreement, planName, applies ? discounted(listed, discount) : listed).map(
    ({ addOn, name, amount }) => ({
      kind: "base_fee",
      planName: applies ? `${name} (discounted)` : name,
      addOn,
      covers,
      renewals: 1,
      amount: money(amount, terms.currency),
    }),
  );
}

function feesFor(account: Account, coming: Period): BaseFeeLine[] {
  const opening = agreementAt(account.agreements, coming.start);
  const monthly =
    opening && opening.terms.interval !== "annual" && !isOnTrial(opening, coming.start)
      ? linesOf(opening, coming)
      : [];
  const annual = account.agreements.flatMap((agreement) => {
    if (agreement.terms.interval !== "annual") return [];
    const year = yearStartingIn(coming, firstYearStart(account, agreement));
    return year && agreementAt(account.agreements, year.start) === agreement ? linesOf(agreement, year) : [];
  });
  return [...monthly, ...annual];
}

/**
 * Returns an invoice's base-fee lines. Base fees are billed in advance, so a period's invoice shows the fee
 * for the period or the year that follows.
 */
export function baseFeeLines(account: Account, range: Period): BaseFeeLine[] {
  const fees = periodsBilledInAdvance(account.calendar, range).flatMap((coming) => feesFor(account, coming));
  return [...groupBy(fees, ({ planName, amount }) => `${planName} ${formatMoney(amount)}`).values()].map(
    (alike) =>
      alike.reduce((line, next) => ({
        kind: line.kind,
        planName: line.planName,
        addOn: line.addOn,
        covers: { start: line.covers.start, end: next.covers.end },
        renewals: line.renewals + 1,
        amount: sum([line.amount, next.amount], next.amount.currency),
      })),
  );
}

/** Returns the year that an annual base fee covers at `time`, or undefined if no paid year is running. */
export function paidYearAt(account: Account, time: Date): Period | undefined {
  const agreement = agreementAt(account.agreements, time);
  if (agreement?.terms.interval !== "annual") return undefined;
  const first = firstYearStart(account, agreement);
  if (first >= time) return undefined;
  let years = 1;
  while (addMonths(first, 12 * years) < time) years++;
  return { start: addMonths(first, 12 * (years - 1)), end: addMonths(first, 12 * years) };
}
