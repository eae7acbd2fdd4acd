// The billing channel for Shopify's App Pricing: reports to meters, and private plans.

export { appPricingChannel } from "./channel";
export { pollContractJob, reportAfterUninstallJob } from "./jobs";
export { recordPrivatePlan, withdrawPrivatePlan } from "./private-plans";
export { reportUsageToShopify } from "./report-usage";
export { appPricingRouter } from "./router";
