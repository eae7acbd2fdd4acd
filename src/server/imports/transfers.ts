import type { Rejection } from "@/domain/file-options";
import { type CsvColumns, writeCsv } from "@/server/files/write-csv";
import { allRows } from "@/server/platform/paging";
import { download, upload } from "@/server/platform/transfers";
import { ofImport } from "./advance-import";
import { findRejections } from "./get-import";
import { newImport, startImport } from "./start-import";

const COLUMNS: CsvColumns<Rejection> = {
  Row: ({ row }) => row,
  Column: ({ column }) => column,
  Cause: ({ cause }) => cause,
};

export const ordersUpload = upload("orders:import", newImport, startImport);

export const rejectionsCsv = download("billing:read", ofImport, (ctx, { importId }) => ({
  name: "rejected-rows.csv",
  body: writeCsv(
    COLUMNS,
    allRows((window) => findRejections(ctx, importId, window)),
  ),
}));
