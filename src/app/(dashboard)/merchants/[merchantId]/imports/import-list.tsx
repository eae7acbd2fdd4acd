"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { FileUp } from "lucide-react";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { Card } from "@/components/layout";
import { Empty } from "@/components/states";
import { IMPORT_LOOKS, StatusBadge } from "@/components/status-badges";
import { type Column, ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { NONE, Stacked, Time } from "@/components/values";
import { isImportBusy } from "@/domain/orders/import-lifecycle";
import { formatCount } from "@/domain/text";
import type { ImportView } from "@/server/metering/imports";

const countColumn = (header: string, outcome: "added" | "changed" | "rejected"): Column<ImportView> => ({
  header,
  right: true,
  minor: true,
  cell: ({ summary }) => (summary ? formatCount(summary[outcome]) : NONE),
});

const COLUMNS: Column<ImportView>[] = [
  {
    header: "File",
    cell: ({ fileName, uploadedBy, createdAt }) => (
      <Stacked
        detail={
          <>
            {uploadedBy} · <Time value={createdAt} />
          </>
        }
      >
        {fileName}
      </Stacked>
    ),
  },
  { header: "Status", cell: ({ status }) => <StatusBadge look={IMPORT_LOOKS[status]} /> },
  countColumn("Added", "added"),
  countColumn("Changed", "changed"),
  countColumn("Rejected", "rejected"),
];

export function ImportList() {
  const { id: merchantId } = useMerchant();
  const table = usePage();
  const imports = useQuery(
    useApi().imports.list.queryOptions(
      { merchantId, page: table.query.page },
      {
        placeholderData: keepPreviousData,
        refetchInterval: ({ state }) => state.data?.rows.some(({ status }) => isImportBusy(status)) && 1000,
      },
    ),
  );
  return (
    <Card title="Imports" description="Newest first. Open an import to see its orders, or to undo it." flush>
      <ServerTable
        label="Imports"
        query={imports}
        columns={COLUMNS}
        state={table}
        keyOf={({ id }) => id}
        hrefOf={({ id }) => `/merchants/${merchantId}/imports/${id}`}
        empty={
          <Empty icon={FileUp} title="Nothing has been imported">
            Import Shopify's orders export, or any CSV, TSV or XLSX.
          </Empty>
        }
      />
    </Card>
  );
}
