// Reads the Partner API's events and transactions for all shops, on a schedule.

export { findMissedUninstall } from "./process-events";
export { partnerSyncJob, syncPartnerApi } from "./sync-partner";
