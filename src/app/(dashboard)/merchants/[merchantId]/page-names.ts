/** The names of a merchant's pages, keyed by their route under /merchants/[merchantId]. */
export const PAGE_NAMES = {
  "": "Overview",
  billing: "Billing",
  statement: "Statement",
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
