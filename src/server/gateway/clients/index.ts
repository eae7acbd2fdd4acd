// Clients for Shopify's Admin API and Partner API, with the right token and within the rate limit.

export { adminFor } from "./admin-for";
export { NO_PARTNER_API, partnerFor, refuseOnFault, storePageOf } from "./partner-for";
export { missingScopesAmong, requireScopes } from "./require-scopes";
