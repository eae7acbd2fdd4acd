// Registers a shop that has installed the app, and handles its uninstall.

export { merchantsUpload } from "./files";
export { markUninstalled, noteUninstall } from "./note-uninstall";
export { findOrAdd, installSchema, registerInstall } from "./register-install";
export { registerStore } from "./register-store";
