import { z } from "zod";
import { groupBy, keysOf, sumOf } from "@/domain/collections";
import { currencyField } from "@/domain/fields";
import { ACCOUNTS, JOURNAL_ENTRIES } from "@/domain/ledger/accounts";
import { type Money, money, sum } from "@/domain/money";
import { contains, type Period } from "@/domain/periods";
import { type ColumnDefinition, REPORTS, type ReportName } from "@/domain/reports/definitions";
import type { Measure } from "@/domain/reports/measures";
import { proportion } from "@/domain/rounding";
import { addDays, addMonths, formatMonth, isoDay, startOfDay } from "@/domain/time";
import type { Services } from "@/server/platform/context";
import { refreshFigures } from "./refresh-figures";

const MONTHS_SHOWN = 12;
/** Opening a report refreshes the figures of about this many merchants. The job refreshes the rest. */
const MAX_REFRESHED_ON_VIEW = 25;
const ALL_TIME = { start: new Date(0), end: startOfDay("2200-01-01") };

export const reportQuery = z.object({
  report: z.enum(keysOf(REPORTS)),
  currency: currencyField.optional(),
  /** The last month shown, or the month of the journal. Defaults to the current month. */
  month: z
    .string()
    .regex(/^(19[7-9]|2[01]\d)\d-(0[1-9]|1[0-2])$/, "Give a month as YYYY-MM.")
    .optional(),
});

/** Selects the figures behind a report cell. `from` and `to` are UTC days, and `to` is not included. */
export interface DrillDown {
  measures: Measure[];
  from: string;
  to: string;
}

export interface ReportCell {
  value: Money | number | null;
  drill: DrillDown | null;
}

export interface ReportRow {
  label: string;
  detail?: string;
  isTotal?: boolean;
  cells: ReportCell[];
}

export interface ReportView {
  currency: string;
  currencies: string[];
  month: string;
  rows: ReportRow[];
  /** False while some merchants' figures are still waiting to be refreshed. */
  isCurrent: boolean;
}

type Total = (measures: readonly Measure[], period: Period) => bigint;

const drillOf = (measures: Measure[], { start, end }: Period): DrillDown => ({
  measures,
  from: isoDay(start),
  to: isoDay(end),
});

function cellOf(
  total: Total,
  currency: string,
  { measures, upTo, of }: ColumnDefinition,
  row: Period,
): ReportCell {
  const period = upTo ? { start: ALL_TIME.start, end: row[upTo] } : row;
  const amount = total(measures, period);
  if (!of)
    return { value: currency ? money(amount, currency) : Number(amount), drill: drillOf(measures, period) };
  const whole = total([of], period);
  return { value: whole ? Number(proportion(100n, amount, whole)) : null, drill: null };
}

function rowPeriods(report: ReportName, month: Date, now: Date): [label: string, Period][] {
  if (report !== "ageing") {
    return Array.from({ length: MONTHS_SHOWN }, (_, back) => {
      const start = addMonths(month, -back);
      return [formatMonth(start), { start, end: addMonths(start, 1) }];
    });
  }
  const ago = (days: number) => addDays(startOfDay(isoDay(now)), -days);
  return [
    ["Up to 30 days", { start: ago(30), end: ALL_TIME.end }],
    ["31 to 60 days", { start: ago(60), end: ago(30) }],
    ["61 to 90 days", { start: ago(90), end: ago(60) }],
    ["Over 90 days", { start: ALL_TIME.start, end: ago(90) }],
  ];
}

function journalRows(total: Total, currency: string, period: Period): ReportRow[] {
  const blank = { value: null, drill: null };
  const rows = keysOf(JOURNAL_ENTRIES).flatMap((measure): ReportRow[] => {
    const { label: detail, debit, credit } = JOURNAL_ENTRIES[measure];
    const amount = total([measure], period);
    const cell = {
      value: money(amount < 0n ? -amount : amount, currency),
      drill: drillOf([measure], period),
    };
    const [debited, credited] = amount < 0n ? [credit, debit] : [debit, credit];
    return amount === 0n
      ? []
      : [
          { label: ACCOUNTS[debited], detail, cells: [cell, blank] },
          { label: ACCOUNTS[credited], detail, cells: [blank, cell] },
        ];
  });
  const sideTotal = (side: number) =>
    sum(
      rows.flatMap(({ cells }) => (typeof cells[side]?.value === "object" && cells[side].value) || []),
      currency,
    );
  return [
    ...rows,
    { label: "Total", isTotal: true, cells: [0, 1].map((side) => ({ value: sideTotal(side), drill: null })) },
  ];
}

export async function viewReport(
  services: Services,
  query: z.infer<typeof reportQuery>,
): Promise<ReportView> {
  const { db, clock } = services;
  const { report, month = isoDay(clock.now()).slice(0, 7) } = query;
  const isCurrent = await refreshFigures(services, MAX_REFRESHED_ON_VIEW);
  const used = await db.dayTotal.groupBy({
    by: "currency",
    where: { currency: { not: "" }, figures: { gt: 0 } },
    orderBy: [{ _sum: { figures: "desc" } }, { currency: "asc" }],
  });
  const currencies = used.map((each) => each.currency);
  const currency = report === "trials" ? "" : (query.currency ?? currencies[0] ?? "USD");
  const columns: ColumnDefinition[] = REPORTS[report].columns;
  const needed = report === "journal" ? keysOf(JOURNAL_ENTRIES) : columns.flatMap(({ measures }) => measures);
  const byMeasure = groupBy(
    await db.dayTotal.findMany({ where: { currency, measure: { in: needed } } }),
    ({ measure }) => measure,
  );
  const total: Total = (measures, period) =>
    sumOf(
      measures.flatMap((measure) => byMeasure.get(measure) ?? []),
      ({ day, amount }) => (contains(period, day) ? amount : 0n),
    );
  const start = startOfDay(`${month}-01`);
  const rows =
    report === "journal"
      ? journalRows(total, currency, { start, end: addMonths(start, 1) })
      : rowPeriods(report, start, clock.now()).map(([label, period]) => ({
          label,
          cells: columns.map((column) => cellOf(total, currency, column, period)),
        }));
  return { currency, currencies, month, rows, isCurrent };
}
