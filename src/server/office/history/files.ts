import type { LabelledValues } from "@/domain/labelled-values";
import type { Services } from "@/server/platform/context";
import { download, type OutgoingFile } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import type { Prisma } from "@/server/platform/generated/client";
import { allRowsInBatches } from "@/server/platform/paging";
import { auditFilter, auditQuery } from "./audit-log";
import { findEntries, type HistoryEntry, historyFilter, historyQuery } from "./list-history";

const formatValues = (facts: LabelledValues | null): string =>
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
  Before: (entry) => formatValues(entry.before),
  After: (entry) => formatValues(entry.after),
  Outcome: (entry) => (entry.succeeded ? "succeeded" : "failed"),
};

function entriesCsv(
  name: OutgoingFile["name"],
  services: Services,
  filter: Prisma.AuditEntryWhereInput,
): OutgoingFile {
  return {
    name,
    body: writeCsv(
      COLUMNS,
      allRowsInBatches((window) => findEntries(services, filter, window)),
    ),
  };
}

export const historyCsv = download("billing:read", historyQuery, async (ctx, query) =>
  entriesCsv("history.csv", ctx, await historyFilter(ctx, query)),
);

export const auditCsv = download("audit:read", auditQuery, async (ctx, query) =>
  entriesCsv("audit-log.csv", ctx, await auditFilter(ctx, query)),
);
