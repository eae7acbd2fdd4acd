import { keysOf } from "@/domain/collections";
import { JOURNAL_ENTRIES } from "@/domain/ledger/accounts";

export const MRR_MOVEMENTS = {
  mrr_new: "New",
  mrr_expansion: "Expansion",
  mrr_contraction: "Contraction",
  mrr_churn: "Churn",
  mrr_frozen: "Frozen",
};

export const MEASURES = [
  ...keysOf(JOURNAL_ENTRIES),
  ...keysOf(MRR_MOVEMENTS),
  ...([
    "trial_ended",
    "trial_converted",
    "open_uncharged",
    "open_unpaid",
    "open_not_due",
    "open_overdue",
  ] as const),
];
export type Measure = (typeof MEASURES)[number];

/** One dated amount or count that the reports add up. A count has a blank currency. */
export interface ReportEntry {
  measure: Measure;
  at: Date;
  amount: bigint;
  currency: string;
  label: string;
  path?: string;
}
