// Shopify's privacy requests: a shopper's data request, and the erasure of a shopper or a shop.

export { recordDataRequest } from "./data-requests";
export { shopperContractsCsv, shopperDataCsv } from "./files";
export { redactCustomer, redactShop } from "./redact";
export { privacyRouter } from "./router";
