import { keysOf } from "@/domain/collections";
import type { Measure } from "./measures";
import { MRR_MOVEMENTS } from "./measures";

export interface ColumnDefinition {
  label: string;
  measures: Measure[];
  /** Makes the column a running total, up to the start or the end of the row's month. */
  upTo?: "start" | "end";
  /** Makes the column a percentage of this measure. */
  of?: Measure;
  isTotal?: true;
}

interface ReportDefinition {
  title: string;
  description: string;
  columns: ColumnDefinition[];
  /** The label of the column that the chart shows. */
  charted: string;
}

const column = (label: string, ...measures: Measure[]): ColumnDefinition => ({ label, measures });
const total = (label: string, parts: ColumnDefinition[]): ColumnDefinition => ({
  label,
  measures: parts.flatMap(({ measures }) => measures),
  isTotal: true,
});

const movements = keysOf(MRR_MOVEMENTS).map((measure) => column(MRR_MOVEMENTS[measure], measure));
const revenue = [
  column("Base fees", "base_fee", "base_fee_billed"),
  column("Success fees", "success_fee"),
  column("Usage", "overage", "metered"),
  column("Other", "adjustment", "add_on", "one_time", "payout_correction"),
  column("Given back", "given_back", "prorated"),
  column("Written off", "written_off"),
];
const open = [
  column("Billed, not charged", "open_uncharged"),
  column("Charged, not paid", "open_unpaid"),
  column("Direct, not yet due", "open_not_due"),
  column("Overdue", "open_overdue"),
];
const earnings = [
  column("Paid", "paid"),
  column("Given back", "paid_back", "prorated"),
  column("Shopify's share", "shopify_share"),
  column("Other fees", "other_fees"),
  column("Paid directly", "received", "sent_back"),
];

export const REPORTS = {
  recurring: {
    title: "Recurring revenue",
    description: "Base fees a month, after discounts and past the trial, and what moved them.",
    columns: [
      { ...total("At the start", movements), isTotal: undefined, upTo: "start" },
      ...movements,
      { ...total("At the end", movements), upTo: "end" },
    ],
    charted: "At the end",
  },
  revenue: {
    title: "Revenue",
    description: "Invoices count when they are approved, and other charges when Shopify makes them.",
    columns: [...revenue, total("Net", revenue)],
    charted: "Net",
  },
  trials: {
    title: "Trials",
    description:
      "By the month in which a trial ended. It converts if the shop is on a real plan within 30 days.",
    columns: [
      column("Ended", "trial_ended"),
      column("Converted", "trial_converted"),
      { ...column("Rate", "trial_converted"), of: "trial_ended", isTotal: true },
    ],
    charted: "Rate",
  },
  cash: {
    title: "Billed to paid out",
    description: "Each step in the month in which it happened, with Shopify's fees as it reports them.",
    columns: [
      column(
        "Billed",
        "base_fee",
        "base_fee_billed",
        "add_on",
        "success_fee",
        "overage",
        "adjustment",
        "metered",
        "one_time",
      ),
      column("Charged", "base_fee", "invoice_charged", "metered", "one_time"),
      ...earnings,
      total("Earned", earnings),
      { ...column("Paid out", "paid_out"), isTotal: true },
    ],
    charted: "Earned",
  },
  ageing: {
    title: "Ageing",
    description: "What is owed today, by the days since it was approved or charged, or since it fell due.",
    columns: [...open, total("Owed", open)],
    charted: "Owed",
  },
  journal: {
    title: "Journal",
    description: "A month's entries, each with its debit and its credit.",
    columns: [column("Debit"), column("Credit")],
    charted: "",
  },
} satisfies Record<string, ReportDefinition>;
export type ReportName = keyof typeof REPORTS;
