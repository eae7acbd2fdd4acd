import type { z } from "zod";
import { type Page, paginate } from "@/domain/page";
import { listLedgerIssues } from "@/server/books/ledger";
import type { Services } from "@/server/platform/context";
import type { LedgerIssue } from "@/server/platform/generated/client";
import { tableQuery } from "@/server/platform/paging";
import { loadStatement, type Statement, type StatementRow, statementRange } from "./load-statement";

export const statementQuery = statementRange.extend(tableQuery(["occurredAt"]).pick({ page: true }).shape);

export interface StatementView extends Omit<Statement, "rows">, Page<StatementRow> {
  issues: LedgerIssue[];
}

/** The statement as its screen shows it: one page of its rows, newest first, and what is wrong with the books. */
export async function viewStatement(
  services: Services,
  query: z.infer<typeof statementQuery>,
): Promise<StatementView> {
  const { rows, ...statement } = await loadStatement(services, query);
  return {
    ...statement,
    ...paginate(rows.toReversed(), query),
    issues: await listLedgerIssues(services, query.merchantId),
  };
}
