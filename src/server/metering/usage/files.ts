import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRows } from "@/server/platform/paging";
import { type EventRow, eventQuery, findEvents } from "./view-usage";

const COLUMNS: CsvColumns<EventRow> = {
  Key: (event) => event.key,
  Meter: (event) => event.meter,
  Quantity: (event) => event.quantity,
  Status: (event) => event.status,
  "Occurred at": (event) => event.occurredAt,
  "Recorded at": (event) => event.recordedAt,
};

export const usageCsv = download("billing:read", eventQuery, (ctx, query) => ({
  name: "usage.csv",
  body: writeCsv(
    COLUMNS,
    allRows((window) => findEvents(ctx, query, window)),
  ),
}));
