import { money } from "@/domain/money";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { findPayments, type PaymentRow, paymentQuery } from "./list-payments";

const COLUMNS: CsvColumns<PaymentRow> = {
  Reference: ({ reference }) => reference,
  Merchant: ({ merchant }) => merchant.name,
  Domain: ({ merchant }) => merchant.domain,
  Order: ({ orderName }) => orderName,
  Status: ({ status }) => status,
  Currency: ({ currency }) => currency,
  Expected: ({ expected, currency }) => money(expected, currency),
  Received: ({ received, currency }) => money(received, currency),
  "Left over": ({ excess, currency }) => money(excess, currency),
  Late: ({ isLate }) => String(isLate),
  Opened: ({ createdAt }) => createdAt,
  Expires: ({ expiresAt }) => expiresAt,
};

export const paymentsCsv = download("billing:read", paymentQuery, (ctx, query) => ({
  name: "payments.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findPayments(ctx, query, window)),
  ),
}));
