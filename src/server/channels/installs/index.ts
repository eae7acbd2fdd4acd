// Registers a shop that has installed the app, and handles its uninstall.

export { merchantsUpload } from "./files";
export { handleUninstall, markUninstalled } from "./handle-uninstall";
export { findOrAddMerchant, installSchema, registerInstall } from "./register-install";
export { registerStore } from "./register-store";
