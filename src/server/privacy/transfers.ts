import { writeCsv } from "@/server/files/write-csv";
import { ORDER_CSV_COLUMNS } from "@/server/orders/transfers";
import { download } from "@/server/platform/transfers";
import { ofRequest, requestedOrders } from "./data-requests";

export const shopperDataCsv = download("privacy:answer", ofRequest, async (ctx, { id }) => {
  const orders = (await requestedOrders(ctx, id)).map((order) => ({
    ...order,
    customer: order.customerId ?? order.customerEmail,
    period: null,
  }));
  return { name: "shopper-data.csv", body: writeCsv(ORDER_CSV_COLUMNS, [orders]) };
});
