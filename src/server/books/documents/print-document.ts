// The parts that the PDFs of previews, invoices and credit notes share.
import type { LabelledValues } from "@/domain/labelled-values";
import { formatMoney, type Money } from "@/domain/money";
import { formatDay } from "@/domain/time";
import { PdfWriter } from "@/server/platform/files";
import type { DocumentParties } from "./stored-invoice";

export interface PrintedLine {
  title: string;
  detail: string;
  amount: Money | null | undefined;
}

export async function printLines(
  pdf: PdfWriter,
  lines: readonly PrintedLine[],
  total: Money | null | undefined,
): Promise<void> {
  const amountOf = (amount: PrintedLine["amount"]) => (amount ? formatMoney(amount) : "Blocked");
  await pdf.table(lines, [
    { title: "Description", width: 399, text: (line) => line.title, detail: (line) => line.detail },
    { title: "Amount", width: 100, align: "right", text: (line) => amountOf(line.amount) },
  ]);
  pdf.total("Total", amountOf(total));
}

/**
 * Starts the PDF of an invoice or a credit note with its title, parties and date. Blank values are left out.
 */
export function startDocument(
  title: string,
  { company, merchant }: DocumentParties,
  date: Date,
  more: LabelledValues,
): PdfWriter {
  const pdf = new PdfWriter({ title, footer: [title, company.name].filter(Boolean).join(" · "), date });
  pdf.heading(title);
  const facts = {
    From: [company.name, company.address, company.email].filter(Boolean).join("\n"),
    "Tax id": company.taxId,
    To: `${merchant.name}\n${merchant.domain}`,
    Date: formatDay(date),
    ...more,
  };
  pdf.facts(Object.fromEntries(Object.entries(facts).filter(([, value]) => value)));
  return pdf;
}
