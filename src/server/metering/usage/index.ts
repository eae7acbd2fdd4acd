// Usage events, and the gate that tells the app whether a merchant may use more.

export { usageCsv } from "./files";
export type { UsageEventRow } from "./list-usage-events";
export { loadUsage } from "./load-usage";
export { recordUsage, usageEvent, usageResult } from "./record-usage";
export { reverseUsage, usageReversalInput } from "./reverse-usage";
export { usageRouter } from "./router";
export { checkAndCountUsage, gateRequest, releaseUnits } from "./usage-gate";
export { type MeterView, meterStates } from "./view-usage";
