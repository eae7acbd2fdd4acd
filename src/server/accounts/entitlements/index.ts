// Works out what each merchant may use now, from their plan and add-ons, and tells the app when that changes.

export { announceChange, announceMerchant } from "./announce-change";
export { followEntitlements } from "./follow-entitlements";
export { entitlementSweepJob } from "./jobs";
export { entitlementsOf, planEntitlementsOf, trialLimitsOf } from "./load-entitlements";
export { applyAppAnswer, GRANT_EVENT } from "./provision";
export { reserveLines } from "./reserve-lines";
export { entitlementsRouter } from "./router";
export { entitlementForApp, hasAddOns, loadGranted, type StoredEntitlement } from "./stored-entitlement";
