// The catalog of add-ons and bundles, with their stock and prices.

export { type ListedAddOn, type ListedBundle, loadAddOnCatalog, lockAddOnCatalog } from "./load-catalog";
export { type AddOnQuote, quoteAddOns, resolveAddOnLines } from "./quote-add-ons";
export { addOnsRouter } from "./router";
export { saveAddOn, saveBundle } from "./save-definitions";
