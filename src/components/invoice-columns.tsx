import { periodOf } from "@/domain/invoices/derived-values";
import { FLAG_LABELS } from "@/domain/invoices/flags";
import { invoiceName, isInReview } from "@/domain/invoices/lifecycle";
import { formatAmount, money } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import type { InvoiceRow } from "@/server/books/invoices";
import { Badge } from "./badge";
import { InvoiceStatusBadge } from "./invoice-status-badge";
import type { Column } from "./table";
import { Amount, Stacked } from "./values";

export const INVOICE_SORTS = ["periodEnd", "amount", "number"] as const;
export type InvoiceColumn = Column<InvoiceRow, (typeof INVOICE_SORTS)[number]>;

export const invoiceHref = ({ id }: { id: string }): string => `/invoices/${id}`;
export const periodText = (invoice: InvoiceRow): string => formatPeriod(periodOf(invoice));

function changeOf({ amount, previousAmount, currency, isInterim }: InvoiceRow): string | null {
  if (amount === null || previousAmount === null || isInterim || amount === previousAmount) return null;
  const change = amount - previousAmount;
  return `${change > 0n ? "+" : ""}${formatAmount(money(change, currency))} on the last period`;
}

function Flags({ invoice }: { invoice: InvoiceRow }) {
  // Show one badge for each kind of flag, even if several rates are missing.
  const flags = isInReview(invoice) ? new Map(invoice.flags.map((flag) => [flag.kind, flag])) : [];
  return [...flags].map(([kind, { reason }]) => (
    <Badge key={kind} tone={kind === "missing_rate" ? "bad" : "warn"} title={reason}>
      {FLAG_LABELS[kind]}
    </Badge>
  ));
}

export const PERIOD_COLUMN: InvoiceColumn = {
  header: "Period",
  sort: "periodEnd",
  cell: (invoice) => (
    <Stacked detail={invoice.number !== null && invoiceName(invoice)}>{periodText(invoice)}</Stacked>
  ),
};

export const FIGURE_COLUMNS: InvoiceColumn[] = [
  {
    header: "Status",
    cell: (invoice) => (
      <div className="flex flex-wrap gap-1">
        <InvoiceStatusBadge invoice={invoice} />
        <Flags invoice={invoice} />
      </div>
    ),
  },
  {
    header: "Base fee",
    right: true,
    minor: true,
    cell: ({ inAdvance, currency, isDirect }) =>
      isDirect ? <span className="text-muted">Included</span> : <Amount value={money(inAdvance, currency)} />,
  },
  {
    header: "To collect",
    sort: "amount",
    right: true,
    cell: (invoice) => (
      <Stacked detail={changeOf(invoice)}>
        <Amount value={invoice.amount === null ? null : money(invoice.amount, invoice.currency)} />
      </Stacked>
    ),
  },
];
