// The app's install on each shop: its access token, whether Shopify can be reached, and when it is next
// synced.

export { saveShopFault, saveSyncedShop } from "./record-connection";
export { rotateSecret } from "./rotate-secret";
export { addDiscoveredInstall, confirmInstall, eraseShopDetails, saveUninstall } from "./save-install";
export {
  claimDueSyncs,
  claimSyncIfOlderThan,
  deferToNextSync,
  isSyncSuperseded,
  markSyncApplied,
  shopOutdated,
  syncSoon,
  takeSyncNumber,
} from "./sync-schedule";
export { askAppForToken, tokenFields, usableToken } from "./tokens";
