// The preview as files. Both say what the screen says, from the same calculation.
import { describeMissingRate } from "@/domain/exchange-rates";
import { describeLine } from "@/domain/invoices/describe-invoice";
import type { OrderRow } from "@/domain/invoices/order-row";
import { formatMoney, type Money } from "@/domain/money";
import { FEE_REASONS } from "@/domain/orders/fee-reason";
import { formatPeriod } from "@/domain/periods";
import { describeFirstOrders } from "@/domain/plans/describe-terms";
import { formatDay, formatTime, isoDay } from "@/domain/time";
import { type CsvColumns, writeCsv } from "@/server/files/write-csv";
import { type PdfColumn, PdfWriter } from "@/server/files/write-pdf";
import type { OutgoingFile } from "@/server/platform/transfers";
import type { Preview } from "./preview-invoice";
import { orderRowsOf, previewNotices } from "./preview-view";

function fileStem({ merchant, invoice, whatIf }: Preview): string {
  return `${merchant.domain.split(".")[0]}-${whatIf ? "what-if" : "preview"}-${isoDay(invoice.period.start)}`;
}

function noticesOf(preview: Preview): string[] {
  const { invoice, whatIf } = preview;
  const { rate, firstOrders } = whatIf?.terms ?? {};
  const supposed = [
    rate && `a rate of ${rate}%`,
    firstOrders && `the ${describeFirstOrders(firstOrders)}`,
  ].filter(Boolean);
  return [
    ...(whatIf ? [`What-if with ${supposed.join(" and ")}. These are not the agreed terms.`] : []),
    ...invoice.missingRates.map((missing) => `Blocked. ${describeMissingRate(missing)}`),
    ...previewNotices(preview),
  ];
}

interface CsvRow {
  kind: "line" | "total" | "notice" | "order";
  description: string;
  detail?: string;
  amount?: Money | null;
  order?: OrderRow;
}

// One table, so that a spreadsheet can filter it. Lines and orders have their own amount columns, so neither sum counts twice.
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

export function previewCsv(preview: Preview): OutgoingFile {
  const { merchant, invoice } = preview;
  const rows: CsvRow[] = [
    ...noticesOf(preview).map((description) => ({ kind: "notice" as const, description })),
    ...invoice.lines.map((line) => {
      const { title, detail } = describeLine(line);
      return { kind: "line" as const, description: title, detail, amount: line.amount };
    }),
    {
      kind: "total",
      description: merchant.name,
      detail: `Preview for ${formatPeriod(invoice.period)}, UTC`,
      amount: invoice.totals?.total,
    },
    ...orderRowsOf(preview).map((order) => ({
      kind: "order" as const,
      description: order.label,
      detail: order.working,
      order,
    })),
  ];
  return { name: `${fileStem(preview)}.csv`, body: writeCsv(CSV_COLUMNS, [rows]) };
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

export async function previewPdf(preview: Preview): Promise<OutgoingFile> {
  const { merchant, invoice, madeAt } = preview;
  const { totals } = invoice;
  const pdf = new PdfWriter({
    title: `Invoice preview for ${merchant.name}`,
    footer: "A preview, not a request for payment",
    date: madeAt,
  });

  pdf.heading(preview.whatIf ? "Invoice what-if" : "Invoice preview");
  pdf.facts({
    Merchant: merchant.name,
    Shop: merchant.domain,
    Period: `${formatPeriod(invoice.period)} (UTC)`,
    Prepared: formatTime(madeAt),
  });
  for (const notice of noticesOf(preview)) pdf.notice(notice);
  await pdf.table(invoice.lines, [
    {
      title: "Description",
      width: 399,
      text: (line) => describeLine(line).title,
      detail: (line) => describeLine(line).detail,
    },
    {
      title: "Amount",
      width: 100,
      align: "right",
      text: (line) => (line.amount ? formatMoney(line.amount) : "Blocked"),
    },
  ]);
  pdf.total("Total", totals ? formatMoney(totals.total) : "Blocked");
  if (totals) {
    pdf.paragraph(
      `Shopify's recurring charge collects ${formatMoney(totals.inAdvance)}. The other ${formatMoney(totals.inArrears)} is charged in arrears.`,
    );
  }

  const orders = orderRowsOf(preview);
  pdf.subheading("Orders");
  if (orders.length === 0) pdf.paragraph("No order was placed in this period.");
  else if (orders.length > MAX_PDF_ORDERS)
    pdf.paragraph("There are too many orders to print. The CSV lists every one.");
  else await pdf.table(orders, PDF_ORDER_COLUMNS, { small: true });
  return { name: `${fileStem(preview)}.pdf`, body: pdf.finish() };
}
