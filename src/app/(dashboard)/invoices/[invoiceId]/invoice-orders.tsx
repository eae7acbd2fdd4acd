"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import { Checkbox } from "@/components/controls";
import { CreditButton } from "@/components/credits/credit-dialog";
import { DialogButton } from "@/components/dialog";
import { Card } from "@/components/layout";
import type { useOrderRowsState } from "@/components/order-rows";
import { OrderRows } from "@/components/order-rows";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { isInReview } from "@/domain/invoices/lifecycle";
import type { OrderRow } from "@/domain/invoices/order-row";
import { plural } from "@/domain/text";
import type { InvoiceView } from "@/server/books/invoices";

function ExcludeButton({ id, row: { label, externalId, reason } }: { id: string; row: OrderRow }) {
  const exclude = useMutation(useApi().invoices.excludeOrder.mutationOptions());
  if (reason !== "charged" && reason !== "excluded") return null;
  const excluded = reason === "charged";
  const verb = excluded ? "Exclude" : "Put back";
  return (
    <DialogButton
      tone="quiet"
      dialog={(props) => (
        <ReasonDialog
          {...props}
          title={`${verb} order ${label}?`}
          description={
            excluded &&
            "This order will not be charged a success fee, but it keeps its place among the customer's first orders."
          }
          submit={verb}
          onSubmit={(why) => exclude.mutateAsync({ id, order: externalId ?? label, excluded, reason: why })}
        />
      )}
    >
      {verb}
    </DialogButton>
  );
}

/** An invoice's orders. Staff can exclude them from a draft, or give back their fees once it is collected. */
export function InvoiceOrders({
  invoice,
  rows,
}: {
  invoice: InvoiceView;
  rows: ReturnType<typeof useOrderRowsState>;
}) {
  const { id, merchantId, fingerprint } = invoice;
  const query = useQuery(
    useApi().invoices.orders.queryOptions(
      { id, fingerprint, ...rows.query },
      { placeholderData: keepPreviousData },
    ),
  );
  const canEdit = !useDenial("invoices:review") && isInReview(invoice);
  const canCredit = !useDenial("credits:request") && invoice.collected > 0n;
  const [orders, setOrders] = useState<string[]>([]);
  const tick = ({ label, externalId, fee }: OrderRow) => {
    const key = externalId ?? label;
    return (
      Boolean(fee?.minor) && (
        <div className="ml-auto w-fit px-1">
          <Checkbox
            label={<span className="sr-only">Select order {label}</span>}
            checked={orders.includes(key)}
            onChange={({ target }) =>
              setOrders(target.checked ? [...orders, key] : orders.filter((each) => each !== key))
            }
          />
        </div>
      )
    );
  };
  return (
    <Card
      title="Orders"
      flush
      actions={
        canCredit && (
          <CreditButton
            start={{ merchantId, source: { kind: "orders", invoiceId: id, orders } }}
            unavailable={
              orders.length === 0 ? "First select the orders whose fee you want to give back." : undefined
            }
          >
            Give back the fee{orders.length > 0 && ` of ${plural(orders.length, "order")}`}
          </CreditButton>
        )
      }
    >
      <Loaded query={query}>
        {({ orders: page, byReason }) => (
          <OrderRows
            page={page}
            byReason={byReason}
            state={rows}
            action={canEdit ? (row) => <ExcludeButton id={id} row={row} /> : canCredit ? tick : undefined}
          />
        )}
      </Loaded>
    </Card>
  );
}
