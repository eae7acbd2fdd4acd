// Switches store billing on and off for a merchant, and sweeps their contracts and pre-orders.

export { eraseShopperFromStore, eraseStore } from "./erase";
export { storeBillingRouter } from "./router";
export { saveStoreSettings } from "./save-settings";
export { storeSweepJob, syncStoreSoon } from "./sweep-stores";
export { contractPageJob, storeSyncJob } from "./sync-store";
export { type StoreView, viewStore } from "./view-store";
