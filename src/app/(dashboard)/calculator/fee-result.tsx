"use client";

import { useState } from "react";
import { Button } from "@/components/button";
import { Card } from "@/components/layout";
import { Notice, Warnings } from "@/components/notice";
import { OrderRows, REJECTION_COLUMNS, useOrderRowsState } from "@/components/order-rows";
import { PagedTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Amount, Figures } from "@/components/values";
import { filterOrderRows } from "@/domain/invoices/filter-order-rows";
import { paginate } from "@/domain/page";
import { formatCount, plural } from "@/domain/text";
import type { FileFees } from "@/server/metering/fees";

export function FeeResult({ fees, rate }: { fees: FileFees; rate: string }) {
  const { ordersRead, ordersCharged, base, fee, orders, byReason, rejections, warnings } = fees;
  const state = useOrderRowsState();
  const rejectionPage = usePage("rejectedPage");
  const [skipping, setSkipping] = useState(false);
  const rejected = plural(rejections.length, "row");

  if (rejections.length > 0 && !skipping) {
    return (
      <Card
        flush
        title={`${rejected} cannot be read`}
        description="Fix the file, correct how it is read below, or go on without these rows."
        actions={<Button onClick={() => setSkipping(true)}>Go on without</Button>}
      >
        <PagedTable
          label="Rejected rows"
          columns={REJECTION_COLUMNS}
          page={paginate(rejections, rejectionPage.query)}
          state={rejectionPage}
          keyOf={({ row }) => row}
          empty={null}
        />
      </Card>
    );
  }
  return (
    <>
      <Card title="Result">
        <Figures
          figures={{
            [`Fee at ${rate}%`]: <Amount value={fee} />,
            Base: <Amount value={base} />,
            "Orders charged": formatCount(ordersCharged),
            "Orders read": formatCount(ordersRead),
          }}
        />
        <Warnings warnings={skipping ? [`Left out as unreadable: ${rejected}.`, ...warnings] : warnings} />
        {!orders && (
          <Notice tone="neutral">
            There are too many orders to list. Choose a shorter range of days to see each order.
          </Notice>
        )}
      </Card>
      {orders && (
        <Card flush>
          <OrderRows
            page={paginate(filterOrderRows(orders, state.query), state.query)}
            byReason={byReason}
            state={state}
          />
        </Card>
      )}
    </>
  );
}
