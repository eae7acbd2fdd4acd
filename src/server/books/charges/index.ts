// The charges on a merchant's Shopify bill, and the Partner transactions that pay them.

export {
  type BaseFee,
  inferFirstFeeFromSale,
  inferRenewalFromSale,
  saveBaseFee,
  saveFirstBaseFee,
} from "./base-fee-charges";
export { chargesCsv } from "./files";
export { addInvoiceCharge, assignStrayCharges, nameOnBill, USAGE_KEY_PREFIX } from "./invoice-charges";
export type { ChargeRow } from "./list-charges";
export { mirrorCharges, type UsageRecordsRead } from "./mirror-charges";
export { chargeOutput } from "./outputs";
export {
  addTransactions,
  givenBackBy,
  saveTransactionMatch,
  type TransactionMatch,
} from "./partner-transactions";
export { prorationOf } from "./proration";
export { chargesRouter } from "./router";
export {
  addCharge,
  linkChargeToShopify,
  markChargePaid,
  markChargeReceived,
  setChargeStatus,
} from "./save-charge";
export { baseFeesOf, type PaidCharge, shopifyIdOf } from "./stored-charge";
export { chargeTrackingHooks } from "./track-charge";
