// Compares what was billed, charged, paid and paid out, and raises a finding for each difference.

export { findingsCsv, runCsv } from "./files";
export type { FindingRow } from "./list-findings";
export { reconciliationRouter } from "./router";
export { nightlyJob, runRequest, startRun, steerRun } from "./start-run";
export { describeRepair, findRunItems, type RunItemRow, type RunView, viewRun } from "./view-runs";
export { FROM_APP_EVENTS, runJob, workOnRun } from "./work-on-run";
