import { money } from "@/domain/money";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { type ChargeRow, chargeQuery, findCharges } from "./list-charges";

const COLUMNS: CsvColumns<ChargeRow> = {
  Time: (charge) => charge.createdAt,
  Kind: (charge) => charge.kind,
  Description: (charge) => charge.name,
  Status: (charge) => charge.status,
  Amount: ({ amount, currency }) => money(amount, currency),
  Currency: (charge) => charge.currency,
  Test: (charge) => String(charge.test),
  "Shopify id": (charge) => charge.shopifyId,
  "Paid at": ({ sale }) => sale?.createdAt,
  "Paid again at": ({ paidAgainAt }) => paidAgainAt.at(-1),
  "Repeated base fee": (charge) => String(charge.isRepeat),
};

export const chargesCsv = download("billing:read", chargeQuery, (ctx, query) => ({
  name: "charges.csv",
  body: writeCsv(
    COLUMNS,
    allRowsInBatches((window) => findCharges(ctx, query, window)),
  ),
}));
