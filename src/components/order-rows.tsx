"use client";

import { ShoppingBag } from "lucide-react";
import type { ReactNode } from "react";
import { keysOf } from "@/domain/collections";
import type { RejectedRow } from "@/domain/file-options";
import { ORDER_ROW_SORTS, type OrderRowFilter } from "@/domain/invoices/filter-order-rows";
import type { OrderRow } from "@/domain/invoices/order-row";
import { FEE_REASONS, type FeeReason } from "@/domain/orders/fee-reason";
import type { Page } from "@/domain/page";
import { formatCount } from "@/domain/text";
import { Badge } from "./badge";
import { Chips, SearchBox } from "./controls";
import { Toolbar } from "./layout";
import { Empty } from "./states";
import { type Column, PagedTable } from "./table";
import { useFilter, useTableState } from "./table-state";
import { Amount, NONE, Stacked, Time } from "./values";

export const REJECTION_COLUMNS: Column<RejectedRow>[] = [
  { header: "Row", cell: ({ row }) => formatCount(row) },
  { header: "Column", cell: ({ column }) => column ?? NONE },
  { header: "Cause", cell: ({ cause }) => cause },
];

export function Pseudonym({ customer }: { customer: string | null }) {
  return customer ? <span className="font-mono text-muted text-xs">{customer}</span> : NONE;
}

const COLUMNS: Column<OrderRow, OrderRowFilter["sort"]>[] = [
  { header: "Order", cell: ({ label }) => <span className="font-medium">{label}</span> },
  {
    header: "Placed",
    sort: "placedAt",
    minor: true,
    cell: ({ placedAt }) => <Time value={placedAt} />,
  },
  { header: "Customer", minor: true, cell: ({ customer }) => <Pseudonym customer={customer} /> },
  { header: "Rank", sort: "rank", right: true, cell: ({ rank }) => rank ?? NONE },
  {
    header: "Outcome",
    cell: ({ reason }) => (
      <Badge
        tone={reason === "charged" ? "good" : reason === "unpaid" ? "warn" : "neutral"}
        title={FEE_REASONS[reason].meaning}
      >
        {FEE_REASONS[reason].label}
      </Badge>
    ),
  },
  {
    header: "Base",
    sort: "base",
    right: true,
    minor: true,
    cell: ({ base, working, reason }) => (
      <Stacked detail={working}>
        <span className={reason === "charged" ? undefined : "text-muted"}>
          <Amount value={base} />
        </span>
      </Stacked>
    ),
  },
  { header: "Fee", sort: "fee", right: true, cell: ({ fee }) => <Amount value={fee} /> },
];

export function useOrderRowsState() {
  const table = useTableState(ORDER_ROW_SORTS);
  const [reason, setReason] = useFilter("reason", keysOf(FEE_REASONS));
  return { table, setReason, query: { ...table.query, reason } };
}

/** Every order behind a success fee, with its rank, its base and why it is or is not charged. */
export function OrderRows({
  page,
  byReason,
  state: { table, query, setReason },
  action,
}: {
  page: Page<OrderRow>;
  byReason: Partial<Record<FeeReason, number>>;
  state: ReturnType<typeof useOrderRowsState>;
  action?: (row: OrderRow) => ReactNode;
}) {
  const all = Object.values(byReason).reduce((sum, count) => sum + count, 0);
  const chips = keysOf(FEE_REASONS)
    .filter((reason) => byReason[reason] || reason === query.reason)
    .map((value) => ({
      value,
      label: FEE_REASONS[value].label,
      title: FEE_REASONS[value].meaning,
      count: formatCount(byReason[value] ?? 0),
    }));
  return (
    <>
      <Toolbar>
        <SearchBox label="Find an order or a customer" value={query.q} onSearch={table.search} />
        <Chips
          label="Outcome"
          value={query.reason ?? null}
          onChange={setReason}
          chips={[{ value: null, label: "All", count: formatCount(all) }, ...chips]}
        />
      </Toolbar>
      {query.reason && <p className="px-4 pb-3 text-muted">{FEE_REASONS[query.reason].meaning}</p>}
      <PagedTable
        label="Orders"
        columns={action ? [...COLUMNS, { header: "Actions", right: true, cell: action }] : COLUMNS}
        page={page}
        state={table}
        keyOf={({ label, externalId }) => `${externalId} ${label}`}
        empty={
          <Empty icon={ShoppingBag} title={all ? "No order matches" : "No order was placed in this period"} />
        }
      />
    </>
  );
}
