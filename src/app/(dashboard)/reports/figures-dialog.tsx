"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ChartColumn } from "lucide-react";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import type { Closable } from "@/components/dialog";
import { Dialog } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { Empty } from "@/components/states";
import type { Column } from "@/components/table";
import { ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Amount, Stacked, Time } from "@/components/values";
import { money } from "@/domain/money";
import type { DrillDown, FigureRow } from "@/server/office/reports";

const COLUMNS: Column<FigureRow>[] = [
  {
    header: "For",
    cell: ({ merchantName, label }) => <Stacked detail={label}>{merchantName ?? "No merchant"}</Stacked>,
  },
  { header: "Day", cell: ({ at }) => <Time value={at} dayOnly /> },
  {
    header: "Amount",
    right: true,
    cell: ({ amount, currency }) => (currency ? <Amount value={money(amount, currency)} /> : String(amount)),
  },
];

/** Lists the amounts that add up to one cell of a report. */
export function FiguresDialog({
  title,
  drill,
  currency,
  onClose,
}: Closable & { title: string; drill: DrillDown; currency: string }) {
  const page = usePage();
  const input = { ...drill, ...page.query, currency, desc: true };
  const figures = useQuery(
    useApi().reports.figures.queryOptions(input, { placeholderData: keepPreviousData }),
  );
  return (
    <Dialog wide title={title} onClose={onClose}>
      <div className="mb-3">
        <DownloadLink href={downloadUrl("figures.csv", input)} />
      </div>
      <div className="-mx-5 -mb-3">
        <ServerTable
          label="Figures"
          query={figures}
          columns={COLUMNS}
          state={page}
          keyOf={({ id }) => id}
          hrefOf={({ path }) => path ?? undefined}
          empty={<Empty icon={ChartColumn} title="Nothing is behind this figure" />}
        />
      </div>
    </Dialog>
  );
}
