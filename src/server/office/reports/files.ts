import { Refusal } from "@/domain/errors";
import { money } from "@/domain/money";
import { REPORTS } from "@/domain/reports/definitions";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { type FigureRow, figureQuery, findFigures } from "./list-figures";
import { type ReportRow, reportQuery, viewReport } from "./view-report";

export const reportCsv = download("billing:read", reportQuery, async (ctx, query) => {
  const { rows, currency, month, isCurrent } = await viewReport(ctx, query);
  if (!isCurrent)
    throw new Refusal("conflict", "The figures are being brought up to date. Try again in a minute.");
  const { report } = query;
  const figures = REPORTS[report].columns.map(({ label }, index) => [
    label,
    ({ cells }: ReportRow) => cells[index]?.value,
  ]);
  const names: CsvColumns<ReportRow> =
    report === "journal"
      ? { Month: () => month, Entry: ({ detail }) => detail, Account: ({ label }) => label }
      : { [report === "ageing" ? "Age" : "Month"]: ({ label }) => label };
  const columns = { ...names, ...Object.fromEntries(figures), ...(currency && { Currency: () => currency }) };
  return {
    name: `${report}-${month}.csv`,
    body: writeCsv(columns, [rows.filter(({ isTotal }) => !isTotal)]),
  };
});

const COLUMNS: CsvColumns<FigureRow> = {
  Time: ({ at }) => at,
  Merchant: ({ merchantName }) => merchantName,
  Measure: ({ measure }) => measure,
  For: ({ label }) => label,
  Amount: ({ amount, currency }) => (currency ? money(amount, currency) : Number(amount)),
  Currency: ({ currency }) => currency,
};

export const figuresCsv = download("billing:read", figureQuery, (ctx, query) => ({
  name: "figures.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findFigures(ctx, query, window)),
  ),
}));
