import { lastDayToPay, periodOf } from "@/domain/invoices/derived-values";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { type Money, money, parseMoney } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { formatDay, isoDay } from "@/domain/time";
import { loadMerchant } from "@/server/accounts/merchants";
import { channelOf } from "@/server/books/billing-channel";
import { loadInvoiceSettings, type PrintedLine, printLines, startDocument } from "@/server/books/documents";
import type { Context } from "@/server/platform/context";
import type { OutgoingFile } from "@/server/platform/file-routes";
import { loadAppendix } from "./appendix";
import { printOrders, writeInvoiceCsv } from "./print-orders";
import { type InvoiceView, viewInvoice } from "./view-invoice";

const fileStem = (invoice: InvoiceView): string =>
  invoice.number
    ? invoiceName(invoice)
    : `${invoice.merchant.domain.split(".")[0]}-draft-${isoDay(invoice.periodStart)}`;

const linesOf = ({ lines }: InvoiceView): PrintedLine[] =>
  lines.map((line) => ({
    ...line,
    amount: line.amount === null ? null : parseMoney(line.amount, line.currency),
  }));

const totalOf = ({ amount, inAdvance, currency }: InvoiceView): Money | null =>
  amount === null ? null : money(amount + inAdvance, currency);

function noticesOf({ number, status }: InvoiceView): string[] {
  if (status === "void") return ["This invoice is void. Nothing on it is charged."];
  return number ? [] : ["This is a draft, and may still change."];
}

export async function printInvoicePdf(ctx: Context, id: string): Promise<OutgoingFile> {
  const invoice = await viewInvoice(ctx, id);
  const settings = await loadInvoiceSettings(ctx.db);
  const parties = invoice.parties ?? { merchant: invoice.merchant, company: settings.company };
  const title = invoice.number ? `Invoice ${invoiceName(invoice)}` : "Draft invoice";
  const date = invoice.approvedAt ?? ctx.clock.now();
  const pdf = startDocument(title, parties, date, {
    Period: `${formatPeriod(periodOf(invoice))} (UTC)`,
    Due: invoice.payment ? formatDay(lastDayToPay(invoice)) : "",
  });
  for (const notice of noticesOf(invoice)) pdf.notice(notice);
  await printLines(pdf, linesOf(invoice), totalOf(invoice));
  const channel = channelOf(ctx, await loadMerchant(ctx.db, invoice.merchantId));
  if (invoice.status !== "void") for (const text of channel.howToPay(invoice, settings)) pdf.paragraph(text);
  await printOrders(pdf, await loadAppendix(ctx.db, invoice));
  return { name: `${fileStem(invoice)}.pdf`, body: pdf.finish() };
}

export async function printInvoiceCsv(ctx: Context, id: string): Promise<OutgoingFile> {
  const invoice = await viewInvoice(ctx, id);
  const total = {
    title: invoice.merchant.name,
    detail: `${invoiceName(invoice)} for ${formatPeriod(periodOf(invoice))}, UTC`,
    amount: totalOf(invoice),
  };
  return {
    name: `${fileStem(invoice)}.csv`,
    body: writeInvoiceCsv(noticesOf(invoice), linesOf(invoice), total, await loadAppendix(ctx.db, invoice)),
  };
}
