"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Scale } from "lucide-react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { Card } from "@/components/layout";
import { Empty } from "@/components/states";
import { RUN_LOOKS, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Stacked, Time } from "@/components/values";
import { formatCount, plural } from "@/domain/text";
import type { RunView } from "@/server/office/reconciliation";

const COLUMNS: Column<RunView>[] = [
  {
    header: "Run",
    cell: ({ scope, isDry, total }) => (
      <Stacked detail={plural(total, "merchant")}>
        {scope} {isDry && <Badge>Dry run</Badge>}
      </Stacked>
    ),
  },
  { header: "Status", cell: ({ status }) => <StatusBadge look={RUN_LOOKS[status]} /> },
  {
    header: "Started",
    minor: true,
    cell: ({ startedAt, startedBy }) => (
      <Stacked detail={startedBy}>
        <Time value={startedAt} />
      </Stacked>
    ),
  },
  { header: "Repairs", right: true, minor: true, cell: ({ counts }) => formatCount(counts.repaired) },
  { header: "New findings", right: true, cell: ({ findings }) => formatCount(findings) },
];

export function RunList() {
  const page = usePage("runs");
  const runs = useQuery(
    useApi().reconciliation.runs.queryOptions(page.query, {
      placeholderData: keepPreviousData,
      refetchInterval: ({ state }) =>
        state.data?.rows.some(({ status }) => status === "running") ? 2000 : false,
    }),
  );
  return (
    <Card title="Runs" flush>
      <ServerTable
        label="Runs"
        query={runs}
        columns={COLUMNS}
        state={page}
        keyOf={({ id }) => id}
        hrefOf={({ id }) => `/reconciliation/${id}`}
        empty={<Empty icon={Scale} title="Nothing has been reconciled yet" />}
      />
    </Card>
  );
}
