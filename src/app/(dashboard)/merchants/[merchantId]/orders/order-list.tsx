"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ShoppingBag } from "lucide-react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { DownloadLink } from "@/components/button";
import { SearchBox, Select } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { downloadUrl } from "@/components/files";
import { Card, Toolbar } from "@/components/layout";
import { Pseudonym } from "@/components/order-rows";
import { Empty } from "@/components/states";
import { ORDER_LOOKS, optionsOf, StatusBadge } from "@/components/status-badges";
import { type Column, ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { Amount, Referred, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { money } from "@/domain/money";
import { orderLabel } from "@/domain/orders/order";
import { addDays, isoDay } from "@/domain/time";
import type { ListedOrder } from "@/server/metering/orders";

const amount = (minor: bigint | null, currency: string) => (
  <Amount value={minor === null ? null : money(minor, currency)} />
);

const COLUMNS: Column<ListedOrder, "placedAt" | "subtotal">[] = [
  { header: "Order", cell: orderLabel },
  { header: "Placed", sort: "placedAt", minor: true, cell: ({ placedAt }) => <Time value={placedAt} /> },
  { header: "Customer", minor: true, cell: ({ customer }) => <Pseudonym customer={customer} /> },
  {
    header: "Status",
    cell: ({ status, test }) => (test ? <Badge>Test</Badge> : <StatusBadge look={ORDER_LOOKS[status]} />),
  },
  { header: "Referred", minor: true, cell: ({ referred }) => <Referred value={referred} /> },
  {
    header: "Subtotal",
    sort: "subtotal",
    right: true,
    cell: ({ subtotal, currency }) => amount(subtotal, currency),
  },
  { header: "Total", right: true, minor: true, cell: ({ total, currency }) => amount(total, currency) },
  {
    header: "Refunded",
    right: true,
    minor: true,
    cell: ({ refundedTotal, refundedGoods, currency }) =>
      amount(refundedTotal || refundedGoods || null, currency),
  },
];

/** The query for the preview that shows an order: its period, or its day if it was placed before billing began. */
function previewQueryOf(order: ListedOrder): URLSearchParams {
  const { period, placedAt } = order;
  const q = orderLabel(order);
  return new URLSearchParams(
    period === null
      ? { from: isoDay(placedAt), to: isoDay(addDays(placedAt, 1)), q }
      : { period: String(period), q },
  );
}

export function OrderList() {
  const { id: merchantId, billingStartsAt, orderCount } = useMerchant();
  const table = useTableState(["placedAt", "subtotal"], { desc: true });
  const [status, setStatus] = useFilter("status", keysOf(ORDER_LOOKS));
  const input = { ...table.query, merchantId, status };
  const orders = useQuery(useApi().orders.list.queryOptions(input, { placeholderData: keepPreviousData }));
  return (
    <Card flush>
      <Toolbar end={<DownloadLink href={downloadUrl("orders.csv", input)} />}>
        <SearchBox label="Order, customer id or e-mail" value={input.q} onSearch={table.search} />
        <Select
          aria-label="Status"
          blank="Any status"
          options={optionsOf(ORDER_LOOKS)}
          value={status ?? ""}
          onChange={({ target }) => setStatus(target.value)}
        />
      </Toolbar>
      <ServerTable
        label="Orders"
        query={orders}
        columns={COLUMNS}
        state={table}
        keyOf={({ key }) => key}
        hrefOf={(order) =>
          billingStartsAt ? `/merchants/${merchantId}/preview?${previewQueryOf(order)}` : undefined
        }
        empty={
          orderCount ? (
            <Empty icon={ShoppingBag} title="No order matches">
              Type the whole order name, id or e-mail address.
            </Empty>
          ) : (
            <Empty icon={ShoppingBag} title="No orders yet">
              Import Shopify's orders export, or any CSV, TSV or XLSX.
            </Empty>
          )
        }
      />
    </Card>
  );
}
