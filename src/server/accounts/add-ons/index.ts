// The catalog of add-ons and bundles, with their stock and prices.

export { type ListedAddOn, type ListedBundle, loadCatalog, lockCatalog } from "./load-catalog";
export { type Quote, quoteExtras, resolveExtras } from "./resolve-extras";
export { addOnsRouter } from "./router";
export { saveAddOn, saveBundle } from "./save-definitions";
