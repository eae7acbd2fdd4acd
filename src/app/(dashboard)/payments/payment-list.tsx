"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { Landmark, RefreshCw } from "lucide-react";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import { Button, DownloadLink } from "@/components/button";
import { SearchBox } from "@/components/controls";
import { downloadUrl } from "@/components/files";
import { FilterSelect } from "@/components/filters";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { PAYMENT_COLUMNS, PAYMENT_SORTS, paymentHref } from "@/components/payments/payment-columns";
import { useDenial } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { optionsOf, PAYMENT_LOOKS } from "@/components/status-badges";
import { ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { PAYMENT_STATUSES } from "@/domain/payments/payment-state";
import { UnmatchedEvents } from "./unmatched-events";

export function PaymentList() {
  const api = useApi();
  const table = useTableState(PAYMENT_SORTS, { desc: true });
  const filter = useFilter("status", ["to_decide", "overdue", ...PAYMENT_STATUSES]);
  const input = { ...table.query, status: filter[0] };
  const payments = useQuery(api.payments.list.queryOptions(input, { placeholderData: keepPreviousData }));
  const poll = useMutation(
    api.payments.poll.mutationOptions({
      ...TOAST_FAILURE,
      onSuccess: () => toast("The provider's latest events have been read."),
    }),
  );
  return (
    <>
      <PageHeader
        title="Payments"
        description="Money that is paid outside Shopify, for direct invoices or for orders in merchants' stores."
        actions={
          <Button
            icon={RefreshCw}
            busy={poll.isPending}
            unavailable={useDenial("payments:record")}
            onClick={() => poll.mutate()}
          >
            Ask the provider
          </Button>
        }
      />
      <UnmatchedEvents />
      <Card flush>
        <Toolbar end={<DownloadLink href={downloadUrl("payments.csv", input)} />}>
          <SearchBox label="Reference, merchant or order" value={input.q} onSearch={table.search} />
          <FilterSelect
            label="Status"
            blank="Any status"
            options={{ to_decide: "Money to decide on", overdue: "Overdue", ...optionsOf(PAYMENT_LOOKS) }}
            filter={filter}
          />
        </Toolbar>
        <ServerTable
          label="Payments"
          query={payments}
          columns={PAYMENT_COLUMNS}
          state={table}
          keyOf={({ id }) => id}
          hrefOf={paymentHref}
          empty={
            <Empty icon={Landmark} title={input.q || input.status ? "No payment matches" : "No payments yet"}>
              A payment appears here when a direct invoice is approved.
            </Empty>
          }
        />
      </Card>
    </>
  );
}
