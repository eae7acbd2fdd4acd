import type { RejectedRow } from "@/domain/file-options";
import { download, upload } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { importIdInput } from "./advance-import";
import { findRejections } from "./get-import";
import { newImport, startImport } from "./start-import";

const COLUMNS: CsvColumns<RejectedRow> = {
  Row: ({ row }) => row,
  Column: ({ column }) => column,
  Cause: ({ cause }) => cause,
};

export const ordersUpload = upload("orders:import", newImport, startImport);

export const rejectionsCsv = download("billing:read", importIdInput, (ctx, { importId }) => ({
  name: "rejected-rows.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findRejections(ctx, importId, window)),
  ),
}));
