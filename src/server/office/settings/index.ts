// The Settings page: API keys, the trial plan, and the check of the connection to Shopify.

export { type ApiKeyRow, authenticateApp, createApiKey, findApiKey } from "./api-keys";
export type { ConnectionCheck } from "./check-connection";
export { settingsRouter } from "./router";
export { setTrialPlan } from "./trial-plan";
