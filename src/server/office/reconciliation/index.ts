// Compares what was billed, charged, paid and paid out, and raises a finding for each difference.

export { confirmOrCancelRun } from "./confirm-or-cancel-run";
export { findingsCsv, runCsv } from "./files";
export type { FindingRow } from "./list-findings";
export { nightlyReconciliationJob } from "./nightly-run";
export { reconciliationRouter } from "./router";
export { runRequest, startRun } from "./start-run";
export { describeRepair, findRunItems, type RunItemRow, type RunView, viewRun } from "./view-runs";
export { APP_EVENTS_FALLBACK_NOTICE, reconciliationRunJob, workOnRun } from "./work-on-run";
