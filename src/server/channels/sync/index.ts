// Reads a shop from Shopify and updates Tallyhouse's copy. Start at `sync-merchant.ts`.

export { contractPollDue, syncJob, syncSweepJob } from "./jobs";
export { returnFromApproval, syncIfStale } from "./refresh";
export { syncAndPerform } from "./sync-and-perform";
export { type BeforeCommitCheck, refusalFor, syncMerchant, syncOrRefuse } from "./sync-merchant";
