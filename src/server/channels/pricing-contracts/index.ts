// Tallyhouse's copy of each App Pricing contract, and the usage reports on its meters.

export {
  picksPlanAtShopify,
  setBillingMode,
  setBillingModeInput,
  setUsesAppPricing,
  switchBillingMode,
  usesAppPricing,
} from "./billing-mode";
export { confirmFromCharges, confirmReports, reportsByCycle } from "./confirm-reports";
export { liftRestoreHold } from "./lift-restore-hold";
export { findChargesForMeterSale } from "./match-meter-sale";
export { isCycleBilled, priceOnMeter, saveMeteredCharges } from "./metered-charges";
export { endContract, mirrorPricingContract } from "./mirror-pricing-contract";
export { cancelContractOperation, failReport, feeReportOperation, usageReportOperation } from "./operations";
export { type ReportableContract, reportableContractOf, storeUsageReport } from "./store-report";
export { loadUnreportedUnits, type UnreportedUnits } from "./unreported-units";
