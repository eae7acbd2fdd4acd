// The exchange rates that finance types in or imports.

export { ratesCsv, ratesUpload } from "./files";
export { loadRateFinder, type RateRow } from "./find-rates";
export { exchangeRatesRouter } from "./router";
export { setRates } from "./set-rates";
