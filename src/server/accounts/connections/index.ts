// The app's install on each shop: its access token, whether Shopify can be reached, and when it is next
// synced.

export { noteFault, noteShop } from "./record-connection";
export { rotateSecret } from "./rotate-secret";
export { addDiscoveredInstall, confirmInstall, eraseShopDetails, saveUninstall } from "./save-install";
export {
  claimCheck,
  claimDueSyncs,
  deferToNextSync,
  isSyncOvertaken,
  markSyncApplied,
  shopOutdated,
  syncSoon,
  takeSyncNumber,
} from "./sync-schedule";
export { askAppForToken, tokenFields, usableToken } from "./tokens";
