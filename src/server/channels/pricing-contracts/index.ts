// Tallyhouse's copy of each App Pricing contract, and the usage reports on its meters.

export {
  modeChange,
  picksAtShopify,
  setBillingMode,
  setUsesAppPricing,
  switchMode,
  usesAppPricing,
} from "./billing-mode";
export { confirmFromCharges, confirmReports, reportsByCycle } from "./confirm-reports";
export { noteFirstReading } from "./lift-restore-hold";
export { unpaidOnMeter } from "./match-meter-sale";
export { isCycleBilled, noteMeteredCharges, priceOnMeter } from "./metered-charges";
export { endContract, mirrorContract } from "./mirror-pricing-contract";
export { cancelPricing, failReport, reportFee, reportUnits } from "./operations";
export { contractForEvents, type OpenContract, storeReport } from "./store-report";
export { loadUnitsOwed, type UnitsOwed } from "./units-owed";
