// What staff do with an operation whose outcome is unknown or failed: check it again, or settle it.

export { operationsCsv } from "./files";
export { operationsRouter } from "./router";
