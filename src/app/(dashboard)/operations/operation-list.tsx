"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Send } from "lucide-react";
import { useApi } from "@/components/api";
import type { Tone } from "@/components/badge";
import { DownloadLink } from "@/components/button";
import { SearchBox, Select } from "@/components/controls";
import { downloadUrl } from "@/components/files";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { Link } from "@/components/link";
import { OperationActions } from "@/components/operation-actions";
import { Empty } from "@/components/states";
import { optionsOf, StatusBadge } from "@/components/status-badges";
import { type Column, ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { Stacked, Time } from "@/components/values";
import { OPERATION_STATUSES, type OperationStatus } from "@/domain/operation-lifecycle";
import type { OperationRow } from "@/server/gateway/operations";

const LOOKS: Record<OperationStatus, { label: string; tone: Tone }> = {
  unknown: { label: "Unknown", tone: "bad" },
  failed: { label: "Failed", tone: "warn" },
  queued: { label: "Queued", tone: "info" },
  sending: { label: "Sending", tone: "info" },
  succeeded: { label: "Done", tone: "good" },
  dismissed: { label: "Closed", tone: "neutral" },
};

const COLUMNS: Column<OperationRow, "createdAt">[] = [
  {
    header: "Operation",
    cell: ({ summary, problem }) => (
      <Stacked detail={problem}>
        <span className="font-medium">{summary}</span>
      </Stacked>
    ),
  },
  {
    header: "Merchant",
    minor: true,
    cell: ({ merchantId, merchantName }) => (
      <Link href={`/merchants/${merchantId}`} className="link">
        {merchantName}
      </Link>
    ),
  },
  {
    header: "Status",
    cell: ({ status, dueAt }) => (
      <Stacked detail={dueAt && (status === "unknown" || status === "failed") && "Still checking"}>
        <StatusBadge look={LOOKS[status]} />
      </Stacked>
    ),
  },
  {
    header: "Requested",
    sort: "createdAt",
    minor: true,
    cell: ({ createdAt, askedBy }) => (
      <Stacked detail={askedBy}>
        <Time value={createdAt} />
      </Stacked>
    ),
  },
  { header: "Actions", right: true, cell: (operation) => <OperationActions operation={operation} /> },
];

export function OperationList() {
  const table = useTableState(["createdAt"], { desc: true });
  const [status, setStatus] = useFilter("status", [...OPERATION_STATUSES, "all"]);
  const input = { ...table.query, status };
  const operations = useQuery(
    useApi().operations.list.queryOptions(input, { placeholderData: keepPreviousData }),
  );
  return (
    <>
      <PageHeader
        title="Operations"
        description="An operation is one change that Tallyhouse sends to Shopify. If Shopify does not answer, Tallyhouse checks whether the change was made, and sends it again only if it cannot happen twice."
      />
      <Card flush>
        <Toolbar end={<DownloadLink href={downloadUrl("operations.csv", input)} />}>
          <SearchBox label="Merchant, operation or key" value={input.q} onSearch={table.search} />
          <Select
            aria-label="Status"
            options={{ "": "Needs a person", ...optionsOf(LOOKS), all: "Everything" }}
            value={status ?? ""}
            onChange={({ target }) => setStatus(target.value)}
          />
        </Toolbar>
        <ServerTable
          label="Operations"
          query={operations}
          columns={COLUMNS}
          state={table}
          keyOf={({ id }) => id}
          empty={
            <Empty
              icon={Send}
              title={status || input.q ? "No operation matches" : "Nothing has failed or gone unanswered"}
            />
          }
        />
      </Card>
    </>
  );
}
