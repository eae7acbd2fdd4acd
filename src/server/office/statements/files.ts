import { formatMoney } from "@/domain/money";
import { formatDay, startOfDay } from "@/domain/time";
import { loadMerchant } from "@/server/accounts/merchants";
import { loadInvoiceSettings, startDocument } from "@/server/books/documents";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, type PdfColumn, writeCsv } from "@/server/platform/files";
import { loadStatement, type Statement, type StatementRow, statementRange } from "./load-statement";

type PrintedRow = Pick<StatementRow, "movement" | "balance"> & Partial<StatementRow>;

const withBalances = ({ opening, rows, closing }: Statement): PrintedRow[] => [
  { movement: "Opening balance", balance: opening },
  ...rows,
  { movement: "Closing balance", balance: closing },
];

const fileStemOf = ({ domain }: { domain: string }): string => `${domain.split(".")[0]}-statement`;

const CSV_COLUMNS: CsvColumns<PrintedRow> = {
  Time: (row) => row.occurredAt,
  Movement: (row) => row.movement,
  Document: (row) => row.document,
  Change: (row) => row.change,
  Balance: (row) => row.balance,
  Currency: (row) => row.balance.currency,
};

export const statementCsv = download("billing:read", statementRange, async (ctx, range) => ({
  name: `${fileStemOf(await loadMerchant(ctx.db, range.merchantId))}.csv`,
  body: writeCsv(CSV_COLUMNS, [withBalances(await loadStatement(ctx, range))]),
}));

const PDF_COLUMNS: PdfColumn<PrintedRow>[] = [
  { title: "Date (UTC)", width: 70, text: (row) => (row.occurredAt ? formatDay(row.occurredAt) : "") },
  { title: "Movement", width: 259, text: (row) => row.movement, detail: (row) => row.document ?? "" },
  {
    title: "Change",
    width: 85,
    align: "right",
    text: (row) => (row.change?.minor ? formatMoney(row.change) : ""),
  },
  { title: "Balance", width: 85, align: "right", text: (row) => formatMoney(row.balance) },
];

export const statementPdf = download("billing:read", statementRange, async (ctx, range) => {
  const merchant = await loadMerchant(ctx.db, range.merchantId);
  const statement = await loadStatement(ctx, range);
  const { company } = await loadInvoiceSettings(ctx.db);
  const dayOf = (day: string | undefined) => (day ? formatDay(startOfDay(day)) : "");
  const pdf = startDocument("Statement", { company, merchant }, ctx.clock.now(), {
    "First day": dayOf(range.from),
    "Last day": dayOf(range.to),
  });
  await pdf.table(withBalances(statement), PDF_COLUMNS, { small: true });
  pdf.paragraph("The balance is what the merchant owes. A negative balance is in the merchant's favour.");
  return { name: `${fileStemOf(merchant)}.pdf`, body: pdf.finish() };
});
