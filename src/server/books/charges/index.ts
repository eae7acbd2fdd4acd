// The charges on a merchant's Shopify bill, and the Partner transactions that pay them.

export {
  type BaseFeeCharge,
  inferFirstFeeFromSale,
  inferRenewalFromSale,
  saveBaseFee,
  saveFirstBaseFee,
} from "./base-fee-charges";
export { chargesCsv } from "./files";
export {
  addInvoiceCharge,
  invoiceChargeName,
  linkOrphanChargesToInvoice,
  USAGE_KEY_PREFIX,
} from "./invoice-charges";
export type { ChargeRow } from "./list-charges";
export { mirrorCharges, type SyncedUsageRecords } from "./mirror-charges";
export { chargeOutput } from "./outputs";
export {
  addTransactions,
  amountReturnedBy,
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
export { baseFeeChargesOf, type ChargeWithSale, shopifyChargeIdOf } from "./stored-charge";
export { chargeTrackingHooks } from "./track-charge";
