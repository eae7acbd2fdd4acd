// Imports the Partner Dashboard's payouts file, and matches its rows with Partner transactions.

export { importPayouts, listPayoutImports, payoutsUpload } from "./import-payouts";
export { matchPayouts } from "./match-payouts";
