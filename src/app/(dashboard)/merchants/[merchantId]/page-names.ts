/** A merchant's pages, by their route below the merchant's own. */
export const PAGE_NAMES = {
  "": "Overview",
  billing: "Billing",
  preview: "Invoice preview",
  usage: "Usage",
  orders: "Orders",
  imports: "Imports",
  "imports/[importId]": "Import",
  offer: "Offer a plan",
  store: "Store billing",
  "store/pre-orders": "Pre-orders",
  "store/contracts/[contractId]": "Contract",
  sandbox: "Sandbox",
};

export type MerchantPage = keyof typeof PAGE_NAMES;
