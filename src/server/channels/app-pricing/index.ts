// The billing channel for Shopify's App Pricing: reports to meters, and private plans.

export { appPricingChannel } from "./channel";
export { lastReportJob, pollContractJob } from "./jobs";
export { recordPrivatePlan, withdrawPrivatePlan } from "./private-plans";
export { reportUsageToShopify } from "./report-usage";
export { appPricingRouter } from "./router";
