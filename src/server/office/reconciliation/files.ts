import { money } from "@/domain/money";
import { FINDINGS } from "@/domain/reconciliation";
import { download } from "@/server/platform/file-routes";
import { type CsvColumns, writeCsv } from "@/server/platform/files";
import { allRowsInBatches } from "@/server/platform/paging";
import { runIdInput } from "./confirm-or-cancel-run";
import { type FindingRow, findFindings, findingQuery } from "./list-findings";
import { describeRepair, findRunItems, type RunItemRow } from "./view-runs";

const FINDING_COLUMNS: CsvColumns<FindingRow> = {
  Raised: ({ raisedAt }) => raisedAt,
  Merchant: ({ merchant }) => merchant.name,
  Domain: ({ merchant }) => merchant.domain,
  Finding: ({ kind }) => FINDINGS[kind].label,
  Here: ({ ours }) => ours,
  "At Shopify": ({ theirs }) => theirs,
  "At stake": ({ stake, currency }) => (stake === null || !currency ? null : money(stake, currency)),
  Currency: ({ currency }) => currency,
  Status: ({ status }) => status,
  Assignee: ({ assignee }) => assignee,
  "Closed by": ({ closedBy }) => closedBy,
  Note: ({ note }) => note,
};

export const findingsCsv = download("billing:read", findingQuery, (ctx, query) => ({
  name: "findings.csv",
  body: writeCsv(
    FINDING_COLUMNS,
    allRowsInBatches((window) => findFindings(ctx, query, window)),
  ),
}));

const RUN_COLUMNS: CsvColumns<RunItemRow> = {
  Merchant: ({ merchant }) => merchant.name,
  Domain: ({ merchant }) => merchant.domain,
  Outcome: ({ status }) => status,
  Repair: describeRepair,
  "New findings": ({ findings }) => findings.join("; "),
  Problem: ({ problem }) => problem,
};

export const runCsv = download("billing:read", runIdInput, (ctx, { id }) => ({
  name: "reconciliation.csv",
  body: writeCsv(
    RUN_COLUMNS,
    allRowsInBatches((window) => findRunItems(ctx, id, window)),
  ),
}));
