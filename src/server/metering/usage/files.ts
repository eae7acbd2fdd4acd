import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { findUsageEvents, type UsageEventRow, usageEventQuery } from "./list-usage-events";

const COLUMNS: CsvColumns<UsageEventRow> = {
  Key: (event) => event.key,
  Meter: (event) => event.meter,
  Quantity: (event) => event.quantity,
  Status: (event) => event.status,
  "Occurred at": (event) => event.occurredAt,
  "Recorded at": (event) => event.recordedAt,
};

export const usageCsv = download("billing:read", usageEventQuery, (ctx, query) => ({
  name: "usage.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findUsageEvents(ctx, query, window)),
  ),
}));
