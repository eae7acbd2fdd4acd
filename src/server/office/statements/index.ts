// A merchant's statement: every movement on their account, with a running balance.

export { statementCsv, statementPdf } from "./files";
export type { StatementRow } from "./load-statement";
export { statementsRouter } from "./router";
export type { StatementView } from "./view-statement";
