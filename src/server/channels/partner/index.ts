// Reads the Partner API's events and transactions for all shops, on a schedule.

export { missedUninstall } from "./follow-events";
export { partnerSyncJob, readPartner } from "./sync-partner";
