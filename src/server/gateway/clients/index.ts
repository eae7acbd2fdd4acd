// Clients for Shopify's Admin API and Partner API, with the right token and within the rate limit.

export { adminFor } from "./admin-client";
export { PARTNER_API_NOT_SET_UP, partnerDashboardUrlOf, partnerFor } from "./partner-client";
export { refuseOnFault } from "./refuse-on-fault";
export { findMissingScopes, requireScopes } from "./require-scopes";
