// The parts that the files of a preview and of an invoice share: the CSV's layout, and the PDF's table of
// orders.

import type { OrderRow } from "@/domain/invoices/order-row";
import { formatMoney, type Money } from "@/domain/money";
import { FEE_REASONS } from "@/domain/orders/fee-reason";
import { formatDay } from "@/domain/time";
import type { PrintedLine } from "@/server/books/documents";
import { type CsvColumns, type PdfColumn, type PdfWriter, writeCsv } from "@/server/platform/files";

interface CsvRow {
  kind: "line" | "total" | "notice" | "order";
  description: string;
  detail?: string;
  amount?: Money | null;
  order?: OrderRow;
}

// The CSV is a single table, so that a spreadsheet can filter it. Lines use the Amount column and orders use
// Base and Fee, so that an order's fee is not added again to a sum of the lines.
const CSV_COLUMNS: CsvColumns<CsvRow> = {
  Kind: (row) => row.kind,
  Description: (row) => row.description,
  Amount: (row) => row.amount,
  Currency: (row) => (row.amount ?? row.order?.base)?.currency,
  "Order id": (row) => row.order?.externalId,
  "Placed at": (row) => row.order?.placedAt,
  Customer: (row) => row.order?.customer,
  Rank: (row) => row.order?.rank,
  Outcome: (row) => row.order && FEE_REASONS[row.order.reason].label,
  Base: (row) => row.order?.base,
  Fee: (row) => row.order?.fee,
  Detail: (row) => row.detail,
};

export function writeInvoiceCsv(
  notices: readonly string[],
  lines: readonly PrintedLine[],
  total: PrintedLine,
  orders: readonly OrderRow[],
): AsyncIterable<Uint8Array> {
  const rowOf = (kind: CsvRow["kind"], { title, detail, amount }: PrintedLine): CsvRow => ({
    kind,
    description: title,
    detail,
    amount,
  });
  const rows: CsvRow[] = [
    ...notices.map((description) => ({ kind: "notice" as const, description })),
    ...lines.map((line) => rowOf("line", line)),
    rowOf("total", total),
    ...orders.map((order) => ({
      kind: "order" as const,
      description: order.label,
      detail: order.working,
      order,
    })),
  ];
  return writeCsv(CSV_COLUMNS, [rows]);
}

const MAX_PDF_ORDERS = 10_000;

const PDF_ORDER_COLUMNS: PdfColumn<OrderRow>[] = [
  { title: "Order", width: 90, text: (row) => row.label },
  { title: "Placed (UTC)", width: 65, text: (row) => formatDay(row.placedAt) },
  { title: "Customer", width: 55, text: (row) => row.customer ?? "" },
  { title: "Rank", width: 32, align: "right", text: (row) => String(row.rank ?? "") },
  {
    title: "Outcome",
    width: 118,
    text: (row) => FEE_REASONS[row.reason].label,
    detail: (row) => row.working,
  },
  { title: "Base", width: 75, align: "right", text: (row) => formatMoney(row.base) },
  { title: "Fee", width: 64, align: "right", text: (row) => (row.fee ? formatMoney(row.fee) : "") },
];

export async function printOrders(pdf: PdfWriter, orders: readonly OrderRow[]): Promise<void> {
  pdf.subheading("Orders");
  if (orders.length === 0) pdf.paragraph("No order was placed in this period.");
  else if (orders.length > MAX_PDF_ORDERS)
    pdf.paragraph("There are too many orders to print. The CSV lists every one.");
  else await pdf.table(orders, PDF_ORDER_COLUMNS, { small: true });
}
