// Prints an invoice preview as a CSV or a PDF. Both come from the same calculation as the screen.

import { describeMissingRate } from "@/domain/exchange-rates";
import { describeLine } from "@/domain/invoices/describe-invoice";
import { formatMoney } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { describeFirstOrders } from "@/domain/plans/describe-terms";
import { formatTime, isoDay } from "@/domain/time";
import { type PrintedLine, printLines } from "@/server/books/documents";
import type { OutgoingFile } from "@/server/platform/file-routes";
import { PdfWriter } from "@/server/platform/files";
import type { CalculatedPreview } from "./preview-invoice";
import { printOrders, writeInvoiceCsv } from "./print-orders";
import { orderRowsOf, previewNotices } from "./view-preview";

function fileStem({ merchant, invoice, whatIf }: CalculatedPreview): string {
  return `${merchant.domain.split(".")[0]}-${whatIf ? "what-if" : "preview"}-${isoDay(invoice.period.start)}`;
}

function noticesOf(preview: CalculatedPreview): string[] {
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

const linesOf = ({ invoice }: CalculatedPreview): PrintedLine[] =>
  invoice.lines.map((line) => ({ ...describeLine(line), amount: line.amount }));

export function previewCsv(preview: CalculatedPreview): OutgoingFile {
  const { merchant, invoice } = preview;
  const total = {
    title: merchant.name,
    detail: `Preview for ${formatPeriod(invoice.period)}, UTC`,
    amount: invoice.totals?.total,
  };
  return {
    name: `${fileStem(preview)}.csv`,
    body: writeInvoiceCsv(noticesOf(preview), linesOf(preview), total, orderRowsOf(preview)),
  };
}

export async function previewPdf(preview: CalculatedPreview): Promise<OutgoingFile> {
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
  await printLines(pdf, linesOf(preview), totals?.total);
  if (totals && !invoice.collectsBaseFee) {
    pdf.paragraph(
      `Shopify's recurring charge collects ${formatMoney(totals.inAdvance)}. The other ${formatMoney(totals.inArrears)} is charged in arrears.`,
    );
  }

  await printOrders(pdf, orderRowsOf(preview));
  return { name: `${fileStem(preview)}.pdf`, body: pdf.finish() };
}
