// Usage events, and the gate that tells the app whether a merchant may use more.

export { usageCsv } from "./files";
export { loadUsage } from "./load-usage";
export { gateRequest, passGate, releaseUnits } from "./pass-gate";
export { recordUsage, usageEvent, usageResult } from "./record-usage";
export { usageRouter } from "./router";
export { type EventRow, type MeterView, meterStates } from "./view-usage";
