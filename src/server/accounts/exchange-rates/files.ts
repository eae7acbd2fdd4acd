import { requiredText } from "@/domain/fields";
import { fileLocaleSchema } from "@/domain/file-options";
import { download, upload } from "@/server/platform/file-routes";
import { type CsvColumns, withTemporaryFile, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { findRates, type RateRow, rateQuery } from "./find-rates";
import { readRateFile } from "./read-rate-file";
import { setRates } from "./set-rates";

const COLUMNS: CsvColumns<RateRow> = {
  Date: (row) => row.day,
  From: (row) => row.from,
  To: (row) => row.to,
  Rate: (row) => row.rate,
  "Set by": (row) => row.setBy,
};

export const ratesCsv = download("billing:read", rateQuery, (ctx, query) => ({
  name: "exchange-rates.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findRates(ctx, query, window)),
  ),
}));

export const ratesUpload = upload(
  "rates:write",
  fileLocaleSchema.extend({ fileName: requiredText(255) }),
  async (ctx, input, body) =>
    setRates(ctx, await withTemporaryFile(body, (file) => readRateFile(file, input)), input.fileName),
);
