// Shows the audit log, and keeps the notes that staff leave on a merchant.

export { addNote, eraseNotes } from "./add-note";
export { auditCsv, historyCsv } from "./files";
export type { HistoryEntry } from "./list-history";
export { historyRouter } from "./router";
