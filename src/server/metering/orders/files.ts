import { type Money, money } from "@/domain/money";
import { loadMerchant } from "@/server/accounts/merchants";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { findOrders, type ListedOrder, orderQuery } from "./list-orders";

const amount = (minor: bigint | null, { currency }: ListedOrder): Money | null =>
  minor === null ? null : money(minor, currency);

export const ORDER_CSV_COLUMNS: CsvColumns<ListedOrder> = {
  "Order id": (order) => order.externalId,
  "Order name": (order) => order.name,
  "Placed at": (order) => order.placedAt,
  // The header is not "Customer", because an import would read that column as the customer's id.
  "Customer pseudonym": (order) => order.customer,
  Status: (order) => order.status,
  Test: (order) => String(order.test),
  Referred: (order) => order.referred?.toString(),
  Currency: (order) => order.currency,
  Subtotal: (order) => amount(order.subtotal, order),
  Tax: (order) => amount(order.tax, order),
  "Taxes included": (order) => String(order.taxesIncluded),
  Total: (order) => amount(order.total, order),
  Refunded: (order) => amount(order.refundedTotal, order),
};

export const ordersCsv = download("billing:read", orderQuery, async (ctx, query) => ({
  name: `${(await loadMerchant(ctx.db, query.merchantId)).domain}-orders.csv`,
  body: writeCsv(
    ORDER_CSV_COLUMNS,
    allRowsInBatches((window) => findOrders(ctx, query, window)),
  ),
}));
