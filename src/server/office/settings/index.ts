// The Settings page: API keys, the trial plan, and the check of the connection to Shopify.

export { type ApiKeyRow, createApiKey } from "./api-keys";
export { authenticateApp, findApiKey } from "./authenticate-app";
export type { ConnectionCheck } from "./check-connection";
export { settingsRouter } from "./router";
export { setTrialPlan } from "./trial-plan";
