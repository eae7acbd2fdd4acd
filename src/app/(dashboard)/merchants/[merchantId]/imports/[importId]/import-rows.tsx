"use client";

import { useQuery } from "@tanstack/react-query";
import { ListChecks } from "lucide-react";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { Chips } from "@/components/controls";
import { downloadUrl } from "@/components/files";
import { Card, Toolbar } from "@/components/layout";
import { REJECTION_COLUMNS } from "@/components/order-rows";
import { Empty } from "@/components/states";
import { ORDER_LOOKS, StatusBadge } from "@/components/status-badges";
import { type Column, ServerTable } from "@/components/table";
import { useFilter, usePage } from "@/components/table-state";
import { Amount, Referred, Stacked, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { formatCount } from "@/domain/text";
import type { CopyRow, ImportSummary, ImportView } from "@/server/metering/imports";

const OUTCOMES = {
  added: { label: "Added", meaning: "Orders that were not known before." },
  changed: { label: "Changed", meaning: "Known orders for which this file has newer details." },
  unchanged: { label: "Unchanged", meaning: "Known orders for which this file has nothing new." },
  stale: {
    label: "Out of date",
    meaning:
      "The stored orders are newer than this file, so these differences are not applied. To withdraw an earlier import, undo it.",
  },
  rejected: { label: "Rejected", meaning: "Rows that cannot be read, and are left out." },
};

const COLUMNS: Column<CopyRow>[] = [
  { header: "Row", minor: true, cell: ({ row }) => <span className="text-muted tabular-nums">{row}</span> },
  {
    header: "Order",
    cell: ({ label, difference }) => (
      <Stacked detail={difference}>
        <span className="font-medium">{label}</span>
      </Stacked>
    ),
  },
  { header: "Placed", minor: true, cell: ({ placedAt }) => <Time value={placedAt} /> },
  { header: "Status", cell: ({ status }) => <StatusBadge look={ORDER_LOOKS[status]} /> },
  { header: "Referred", minor: true, cell: ({ referred }) => <Referred value={referred} /> },
  { header: "Base", right: true, cell: ({ base }) => <Amount value={base} /> },
];

export function ImportRows({
  orderImport: { id: importId },
  summary,
}: {
  orderImport: ImportView;
  summary: ImportSummary;
}) {
  const api = useApi();
  const table = usePage();
  const [chosen, choose] = useFilter("show", keysOf(OUTCOMES));
  // Rejected rows are shown first by default, because they need a person's attention.
  const outcome =
    chosen ?? (["rejected", ...keysOf(OUTCOMES)] as const).find((each) => summary[each] > 0) ?? "added";
  const input = { importId, page: table.query.page };
  const isRejected = outcome === "rejected";
  const copies = useQuery(
    api.imports.orders.queryOptions(
      { ...input, effect: isRejected ? "added" : outcome },
      { enabled: !isRejected },
    ),
  );
  const rejections = useQuery(api.imports.rejections.queryOptions(input, { enabled: isRejected }));
  const shared = {
    label: OUTCOMES[outcome].label,
    state: table,
    keyOf: ({ row }: { row: number | null }) => row ?? 0,
    empty: <Empty icon={ListChecks} title="None in this file" />,
  };

  return (
    <Card flush>
      <Toolbar
        end={
          isRejected &&
          summary.rejected > 0 && <DownloadLink href={downloadUrl("rejections.csv", { importId })} />
        }
      >
        <Chips
          label="Rows to show"
          value={outcome}
          onChange={choose}
          chips={keysOf(OUTCOMES).map((value) => ({
            value,
            label: OUTCOMES[value].label,
            count: formatCount(summary[value]),
          }))}
        />
        <p className="text-muted text-xs">{OUTCOMES[outcome].meaning}</p>
      </Toolbar>
      {isRejected ? (
        <ServerTable {...shared} query={rejections} columns={REJECTION_COLUMNS} />
      ) : (
        <ServerTable {...shared} query={copies} columns={COLUMNS} />
      )}
    </Card>
  );
}
