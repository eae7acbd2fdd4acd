// Works out what each merchant may use now, from their plan and add-ons, and tells the app when that changes.

export { entitlementSweepJob } from "./jobs";
export { entitlementsOf, planEntitlementsOf, trialLimitsOf } from "./load-entitlements";
export { notifyAppOfChange, notifyAppOfChangeById } from "./notify-app";
export { applyProvisioningResult, GRANT_EVENT } from "./provision";
export { reserveAddOnStock } from "./reserve-stock";
export { entitlementsRouter } from "./router";
export {
  entitlementForApp,
  hasAddOns,
  loadGrantedEntitlements,
  type StoredEntitlement,
} from "./stored-entitlement";
export { updateEntitlements } from "./update-entitlements";
