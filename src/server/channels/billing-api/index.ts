// The billing channel for Shopify's Billing API: usage records and one-time charges.

export { billingApiChannel } from "./channel";
export { makeOneTimeCharge } from "./one-time-charge";
export { planUsageRecord, type UsageRecordPlan } from "./plan-collection";
export { oneTimeChargesRouter } from "./router";
export { storeUsageRecord } from "./store-charge";
