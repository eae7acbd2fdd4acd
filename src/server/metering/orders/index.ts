// Orders from webhooks, the API and files, merged from their copies, with their referrals and refunds.

export {
  appOrder,
  appReferral,
  NATIVE_ORDER_SCHEMAS,
  ordersResult,
  recordAppOrders,
  recordNativeOrders,
} from "./app-orders";
export { backfillJob } from "./backfill";
export { anonymiseOrders, eraseOrders } from "./erase-orders";
export { ORDER_CSV_COLUMNS, ordersCsv } from "./files";
export { shopperFilter } from "./find-shopper";
export { hashCustomer, pseudonymOf } from "./hash-customer";
export { type ListedOrder, orderIdOrNameFilters } from "./list-orders";
export { loadRankedOrders } from "./load-ranked-orders";
export { matchCopies } from "./match-copies";
export { recordOrder } from "./record-order";
export { setReferralRule } from "./referral-rule";
export { recordReferral } from "./referrals";
export { loadRefundApplier, storeRefunds } from "./reported-refunds";
export { ordersRouter } from "./router";
export {
  addOrdersIfAllNew,
  correctStagedCopies,
  deleteCopiesOfImport,
  insertStagedCopies,
} from "./staged-copies";
export { outageWatchJob } from "./watch-for-outage";
export { changeOrders, lockOrders, rebuildOrders, writeMatches } from "./write-orders";
