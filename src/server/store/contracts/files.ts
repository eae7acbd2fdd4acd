import { money } from "@/domain/money";
import { describeFrequency } from "@/domain/store-billing/contract";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { contractQuery, findContracts } from "./list-contracts";
import type { StoredContract } from "./stored-contract";

export const CONTRACT_CSV_COLUMNS: CsvColumns<StoredContract> = {
  Contract: ({ shopifyId }) => shopifyId,
  Status: ({ status }) => status,
  "Customer id": ({ customerId }) => customerId,
  Customer: ({ customerName }) => customerName,
  "E-mail": ({ customerEmail }) => customerEmail,
  Lines: ({ lines }) => lines.map(({ quantity, title }) => `${quantity} × ${title}`).join("; "),
  Amount: ({ amount, currency }) => money(amount, currency),
  Currency: ({ currency }) => currency,
  Billed: ({ billingInterval, billingCount }) => describeFrequency(billingInterval, billingCount),
  Delivered: ({ deliveryInterval, deliveryCount }) => describeFrequency(deliveryInterval, deliveryCount),
  "Cycles billed": ({ cyclesBilled }) => cyclesBilled,
  "Next billing": ({ nextBillingAt }) => nextBillingAt,
  Created: ({ createdAt }) => createdAt,
};

// This export needs more than the permission to read, because it is the only list that names shoppers.
export const contractsCsv = download("store:write", contractQuery, (ctx, query) => ({
  name: "contracts.csv",
  body: writeCsv(
    CONTRACT_CSV_COLUMNS,
    allRowsInBatches((window) => findContracts(ctx, query, window)),
  ),
}));
