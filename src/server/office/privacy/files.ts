import { ORDER_CSV_COLUMNS } from "@/server/metering/orders";
import { download } from "@/server/platform/file-routes";
import { writeCsv } from "@/server/platform/files";
import { asContract, CONTRACT_CSV_COLUMNS } from "@/server/store/contracts";
import { loadOpenRequest, privacyRequestIdInput, requestedOrders } from "./data-requests";

export const shopperDataCsv = download("privacy:answer", privacyRequestIdInput, async (ctx, { id }) => {
  const orders = (await requestedOrders(ctx, id)).map((order) => ({
    ...order,
    customer: order.customerId ?? order.customerEmail,
    period: null,
  }));
  return { name: "shopper-data.csv", body: writeCsv(ORDER_CSV_COLUMNS, [orders]) };
});

export const shopperContractsCsv = download(
  "privacy:answer",
  privacyRequestIdInput,
  async ({ db }, { id }) => {
    const { merchantId, customerId } = await loadOpenRequest(db, id);
    const contracts = customerId
      ? await db.storeContract.findMany({ where: { merchantId, customerHash: customerId } })
      : [];
    return {
      name: "shopper-contracts.csv",
      body: writeCsv(CONTRACT_CSV_COLUMNS, [contracts.map(asContract)]),
    };
  },
);
