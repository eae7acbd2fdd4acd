import type { Facts } from "@/domain/facts";
import { type CsvColumns, writeCsv } from "@/server/files/write-csv";
import { allRows } from "@/server/platform/paging";
import { download } from "@/server/platform/transfers";
import { findEntries, type HistoryEntry, historyFilter, historyQuery } from "./list-history";

const listFacts = (facts: Facts | null): string =>
  Object.entries(facts ?? {})
    .map(([label, value]) => `${label}: ${value}`)
    .join("\n");

const COLUMNS: CsvColumns<HistoryEntry> = {
  Time: (entry) => entry.occurredAt,
  Merchant: (entry) => entry.merchant?.name,
  Kind: (entry) => entry.kind,
  Summary: (entry) => entry.summary,
  Who: (entry) => entry.actorName,
  Source: (entry) => entry.source,
  "Reason or note": (entry) => entry.note ?? entry.reason,
  Before: (entry) => listFacts(entry.before),
  After: (entry) => listFacts(entry.after),
  Outcome: (entry) => (entry.succeeded ? "succeeded" : "failed"),
};

export const historyCsv = download("billing:read", historyQuery, async (ctx, query) => {
  const filter = await historyFilter(ctx, query);
  return {
    name: "history.csv",
    body: writeCsv(
      COLUMNS,
      allRows((window) => findEntries(ctx, filter, window)),
    ),
  };
});
