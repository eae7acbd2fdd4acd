// Tallyhouse's copy of each App Pricing contract, and the usage reports on its meters.

export {
  modeChange,
  picksPlanAtShopify,
  setBillingMode,
  setUsesAppPricing,
  switchMode,
  usesAppPricing,
} from "./billing-mode";
export { confirmFromCharges, confirmReports, reportsByCycle } from "./confirm-reports";
export { liftRestoreHold } from "./lift-restore-hold";
export { findChargesForMeterSale } from "./match-meter-sale";
export { isCycleBilled, priceOnMeter, saveMeteredCharges } from "./metered-charges";
export { endContract, mirrorPricingContract } from "./mirror-pricing-contract";
export { cancelContractOperation, failReport, feeReportOperation, usageReportOperation } from "./operations";
export { contractForEvents, type OpenContract, storeReport } from "./store-report";
export { loadUnitsOwed, type UnitsOwed } from "./units-owed";
