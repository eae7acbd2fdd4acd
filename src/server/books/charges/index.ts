// The charges on a merchant's Shopify bill, and the Partner transactions that pay them.

export {
  type BaseFee,
  noteBaseFee,
  noteFirstBaseFee,
  noteUnseenFirstFee,
  noteUnseenRenewal,
} from "./base-fee-charges";
export { chargesCsv } from "./files";
export { ARREARS_KEY, addInvoiceCharge, assignStrayCharges, nameOnBill } from "./invoice-charges";
export type { ChargeRow } from "./list-charges";
export { mirrorCharges, type UsageReading } from "./mirror-charges";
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
export { tracksCharge } from "./track-charge";
