import { parseMoney } from "@/domain/money";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { findMerchants, type MerchantRow, merchantQuery } from "./list-merchants";

const COLUMNS: CsvColumns<MerchantRow> = {
  Name: (row) => row.name,
  Domain: (row) => row.domain,
  "E-mail": (row) => row.email,
  "Shop id": (row) => row.shopId,
  Status: (row) => row.status,
  Plan: (row) => row.planName,
  "Base fee": ({ terms }) => terms && parseMoney(terms.baseFee, terms.currency),
  Currency: (row) => row.terms?.currency,
  Interval: (row) => row.terms?.interval,
  "Success fee %": (row) => row.terms?.successFee?.rate,
  "Billed from": (row) => row.billingStartsAt,
  "Trial ends": (row) => row.trialEndsAt,
  Orders: (row) => row.orderCount,
  "Last order": (row) => row.lastOrderAt,
  Added: (row) => row.createdAt,
};

export const merchantsCsv = download("billing:read", merchantQuery, (ctx, query) => ({
  name: "merchants.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findMerchants(ctx, query, window)),
  ),
}));
