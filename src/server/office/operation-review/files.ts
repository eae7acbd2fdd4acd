import { findOperations, type OperationRow, operationQuery } from "@/server/gateway/operations";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";

const COLUMNS: CsvColumns<OperationRow> = {
  Time: (row) => row.createdAt,
  Merchant: (row) => row.merchantName,
  Operation: (row) => row.summary,
  Status: (row) => row.status,
  Problem: (row) => row.problem,
  "Asked by": (row) => row.askedBy,
  Key: (row) => row.key,
};

export const operationsCsv = download("billing:read", operationQuery, (ctx, query) => ({
  name: "operations.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findOperations(ctx, query, window)),
  ),
}));
