"use client";

import { useQuery } from "@tanstack/react-query";
import clsx from "clsx";
import { useApi } from "@/components/api";
import type { BarPoint } from "@/components/bar-chart";
import { BarChart } from "@/components/bar-chart";
import { DownloadLink } from "@/components/button";
import { Select } from "@/components/controls";
import type { Closable } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { FilterSelect } from "@/components/filters";
import { Card, PageHeader } from "@/components/layout";
import { Notice } from "@/components/notice";
import { useToday } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { useFilter } from "@/components/table-state";
import { Tabs } from "@/components/tabs";
import { keysOf } from "@/domain/collections";
import { formatAmount, toDecimal } from "@/domain/money";
import type { ColumnDefinition, ReportName } from "@/domain/reports/definitions";
import { REPORTS } from "@/domain/reports/definitions";
import { formatCount } from "@/domain/text";
import { addMonths, formatMonth, isoDay, startOfDay } from "@/domain/time";
import type { ReportCell, ReportRow, ReportView } from "@/server/office/reports";
import { FiguresDialog } from "./figures-dialog";

const MONTHS_OFFERED = 60;

function textOf(value: ReportCell["value"], { of }: ColumnDefinition): string {
  if (value === null) return "–";
  return typeof value === "number" ? `${formatCount(value)}${of ? "%" : ""}` : formatAmount(value);
}

function columnsOf(report: ReportName, open: (cell: string) => void): Column<[number, ReportRow]>[] {
  const definitions: ColumnDefinition[] = REPORTS[report].columns;
  const isJournal = report === "journal";
  const figures = definitions.map(
    (definition, column): Column<[number, ReportRow]> => ({
      header: definition.label,
      right: true,
      cell([row, { cells, isTotal }]) {
        const { value = null, drill } = cells[column] ?? {};
        const text = isJournal && value === null ? "" : textOf(value, definition);
        const isZero = !(typeof value === "object" ? value?.minor : value);
        const look = clsx(
          "whitespace-nowrap",
          (isTotal || definition.isTotal) && "font-semibold",
          isZero && "text-muted",
        );
        return drill && !isZero ? (
          <button
            type="button"
            aria-haspopup="dialog"
            onClick={() => open(`${row}-${column}`)}
            className={clsx(
              look,
              "cursor-pointer py-0.5 underline decoration-line-strong decoration-dotted underline-offset-4",
            )}
          >
            {text}
          </button>
        ) : (
          <span className={look}>{text}</span>
        );
      },
    }),
  );
  const names: Column<[number, ReportRow]>[] = isJournal
    ? [
        {
          header: "Entry",
          cell: ([, { detail, cells }]) => cells[0]?.value && <span className="font-medium">{detail}</span>,
        },
        {
          header: "Account",
          cell: ([, { label, cells, isTotal }]) => (
            <span className={clsx(!cells[0]?.value && "pl-5", isTotal && "font-semibold")}>{label}</span>
          ),
        },
      ]
    : [
        {
          header: report === "ageing" ? "Age" : "Month",
          cell: ([, { label }]) => <span className="whitespace-nowrap font-medium">{label}</span>,
        },
      ];
  return [...names, ...figures];
}

function ReportChart({
  report,
  view: { rows, currency },
  open,
}: {
  report: ReportName;
  view: ReportView;
  open: (cell: string) => void;
}) {
  const { charted, title } = REPORTS[report];
  const definitions: ColumnDefinition[] = REPORTS[report].columns;
  const column = definitions.findIndex(({ label }) => label === charted);
  const definition = definitions[column];
  if (!definition) return null;
  const points = rows.map(({ label, cells }, row): BarPoint => {
    const { value = null, drill } = cells[column] ?? {};
    return {
      label,
      tick: report === "ageing" ? label : label.slice(0, 3),
      height: Number(typeof value === "object" ? value && toDecimal(value) : value),
      text: `${textOf(value, definition)} ${currency}`.trim(),
      onOpen: drill ? () => open(`${row}-${column}`) : undefined,
    };
  });
  return (
    <div className="px-4 pb-4">
      <p className="mb-2 text-muted text-xs">{charted}</p>
      <BarChart
        label={`${title}: ${charted}`}
        points={report === "ageing" ? points : points.toReversed()}
        endsRunning={report !== "ageing" && report !== "recurring"}
      />
    </div>
  );
}

function Drilled({
  report,
  view,
  cell,
  onClose,
}: Closable & { report: ReportName; view: ReportView; cell: string }) {
  const [row = 0, column = 0] = cell.split("-").map(Number);
  const { label, detail, cells } = view.rows[row] ?? {};
  const drill = cells?.[column]?.drill;
  return (
    drill && (
      <FiguresDialog
        title={detail ?? `${REPORTS[report].columns[column]?.label}, ${label}`}
        drill={drill}
        currency={view.currency}
        onClose={onClose}
      />
    )
  );
}

export function Reports() {
  const [report = "recurring"] = useFilter("report", keysOf(REPORTS));
  const [currency, month, [cell, setCell]] = [useFilter("currency"), useFilter("month"), useFilter("cell")];
  const input = { report, currency: currency[0], month: month[0] };
  const query = useQuery(
    useApi().reports.view.queryOptions(input, {
      refetchInterval: ({ state }) => (state.data?.isCurrent === false ? 2000 : false),
    }),
  );
  const thisMonth = startOfDay(`${useToday().slice(0, 7)}-01`);
  const earlier = Array.from({ length: MONTHS_OFFERED }, (_, back) => addMonths(thisMonth, -back - 1));
  const monthLabel = (start: Date) => `${report === "journal" ? "" : "To "}${formatMonth(start)}`;
  const { title, description } = REPORTS[report];
  const { currencies = [], currency: shown } = query.data ?? {};
  const kept = new URLSearchParams({
    ...(input.currency && { currency: input.currency }),
    ...(input.month && { month: input.month }),
  });
  return (
    <>
      <PageHeader title="Reports" />
      <Tabs
        label="Reports"
        tabs={keysOf(REPORTS).map((name) => ({
          href: `/reports?report=${name}&${kept}`,
          label: REPORTS[name].title,
          isCurrent: name === report,
        }))}
      />
      {query.data?.isCurrent === false && (
        <Notice tone="warn">These figures are being brought up to date.</Notice>
      )}
      <Card
        flush
        title={shown ? `${title}, in ${shown}` : title}
        description={`${description} Days are in UTC.`}
        actions={
          <>
            {shown && currencies.length > 1 && (
              <Select
                aria-label="Currency"
                options={currencies.map((code): [string, string] => [code, code])}
                value={shown}
                onChange={({ target }) => currency[1](target.value)}
              />
            )}
            {report !== "ageing" && (
              <FilterSelect
                label="Month"
                blank={monthLabel(thisMonth)}
                options={earlier.map((start): [string, string] => [
                  isoDay(start).slice(0, 7),
                  monthLabel(start),
                ])}
                filter={month}
              />
            )}
            <DownloadLink href={downloadUrl("report.csv", input)} />
          </>
        }
      >
        <Loaded query={query} lines={10}>
          {(view) => (
            <>
              <ReportChart report={report} view={view} open={setCell} />
              <Table
                label={title}
                columns={columnsOf(report, setCell)}
                rows={[...view.rows.entries()]}
                keyOf={([row]) => row}
              />
              {cell && <Drilled report={report} view={view} cell={cell} onClose={() => setCell(null)} />}
            </>
          )}
        </Loaded>
      </Card>
    </>
  );
}
