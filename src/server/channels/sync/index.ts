// Reads a shop from Shopify and updates Tallyhouse's copy. Start at `sync-merchant.ts`.

export { contractPollDue, syncJob, syncSweepJob } from "./jobs";
export { syncAndPerform } from "./sync-and-perform";
export { type BeforeCommitCheck, refusalForFailedSync, syncMerchant, syncOrRefuse } from "./sync-merchant";
export { returnFromApproval, syncIfStale } from "./throttled-syncs";
