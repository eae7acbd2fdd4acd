// An uploaded file of orders, from its dry run to being applied or undone.

export { importIdInput } from "./advance-import";
export { confirmImport, importConfirmation } from "./apply-import";
export { discardImport, eraseImports } from "./discard-import";
export { ordersUpload, rejectionsCsv } from "./files";
export { type CopyRow, getImport, type ImportView } from "./get-import";
export type { ImportSummary } from "./import-summary";
export { importJobs } from "./jobs";
export { markImportsInvoiced } from "./mark-invoiced";
export { importsRouter } from "./router";
export { startImport } from "./start-import";
export { isUndoingImport, refuseWhileUndoingImport, undoImport } from "./undo-import";
