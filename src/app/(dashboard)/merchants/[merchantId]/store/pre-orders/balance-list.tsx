"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { CalendarClock } from "lucide-react";
import { useState } from "react";
import { BALANCE_LOOKS } from "@/app/(dashboard)/merchants/[merchantId]/store/looks";
import { LIVE, useStoreDenial } from "@/app/(dashboard)/merchants/[merchantId]/store/use-store";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { SearchBox } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import type { Closable } from "@/components/dialog";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { FilterSelect } from "@/components/filters";
import { Card, Toolbar } from "@/components/layout";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { optionsOf, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { Amount, Stacked, Time } from "@/components/values";
import { amountOf, formatMoney } from "@/domain/money";
import { BALANCE_STATUSES, balanceStatusAfter } from "@/domain/store-billing/balance-lifecycle";
import type { BalanceRow } from "@/server/store/pre-orders";

const SORTS = ["payableAt", "amount"] as const;

function CollectDialog({ balance, onClose }: Closable & { balance: BalanceRow }) {
  const [{ id, attempts }] = useState(balance);
  const collect = useMutation(useApi().preOrders.collect.mutationOptions());
  return (
    <ConfirmDialog
      title={`Collect the balance of order ${balance.orderName}?`}
      description={`Tallyhouse charges everything outstanding to the shopper's saved payment method. At the last sync, that was ${formatMoney(amountOf(balance))}.`}
      submit="Collect"
      onSubmit={() => collect.mutateAsync({ id, attempts })}
      onClose={onClose}
    />
  );
}

function CollectButton({ balance }: { balance: BalanceRow }) {
  return (
    <DialogButton
      unavailable={useStoreDenial("preOrders") ?? balance.whyNotCollected ?? undefined}
      dialog={(props) => <CollectDialog {...props} balance={balance} />}
    >
      Collect
    </DialogButton>
  );
}

function SetAsideButton({ balance: { id, orderName } }: { balance: BalanceRow }) {
  const setAside = useMutation(useApi().preOrders.setAside.mutationOptions());
  return (
    <DialogButton
      tone="quiet"
      unavailable={useDenial("store:write")}
      dialog={(props) => (
        <ReasonDialog
          {...props}
          title={`Leave order ${orderName} to the merchant?`}
          description="This balance leaves the inbox. The shopper still owes it, and you can still collect it here."
          submit="Set aside"
          onSubmit={(reason) => setAside.mutateAsync({ id, reason })}
        />
      )}
    >
      Set aside
    </DialogButton>
  );
}

const COLUMNS: Column<BalanceRow, (typeof SORTS)[number]>[] = [
  { header: "Order", cell: ({ orderName, planName }) => <Stacked detail={planName}>{orderName}</Stacked> },
  {
    header: "Status",
    cell: ({ status, problem, isSetAside }) => (
      <Stacked detail={problem}>
        <StatusBadge look={BALANCE_LOOKS[status]} />{" "}
        {status === "failed" && isSetAside && <Badge>Set aside</Badge>}
      </Stacked>
    ),
  },
  { header: "Due", sort: "payableAt", minor: true, cell: ({ payableAt }) => <Time value={payableAt} /> },
  { header: "Balance", sort: "amount", right: true, cell: (balance) => <Amount value={amountOf(balance)} /> },
  {
    header: "Actions",
    right: true,
    cell: (balance) => (
      <div className="flex flex-wrap justify-end gap-1">
        {balance.status === "failed" && !balance.isSetAside && <SetAsideButton balance={balance} />}
        {balanceStatusAfter(balance.status, "collect") && <CollectButton balance={balance} />}
      </div>
    ),
  },
];

export function BalanceList() {
  const table = useTableState(SORTS, { desc: true });
  const status = useFilter("status", BALANCE_STATUSES);
  const input = { ...table.query, merchantId: useMerchant().id, status: status[0] };
  const balances = useQuery(
    useApi().preOrders.balances.queryOptions(input, { ...LIVE, placeholderData: keepPreviousData }),
  );
  return (
    <Card flush>
      <Toolbar>
        <SearchBox label="Order" value={input.q} onSearch={table.search} />
        <FilterSelect label="Status" blank="Any status" options={optionsOf(BALANCE_LOOKS)} filter={status} />
      </Toolbar>
      <ServerTable
        label="Balances"
        query={balances}
        columns={COLUMNS}
        state={table}
        keyOf={({ id }) => id}
        empty={
          <Empty
            icon={CalendarClock}
            title={input.q || input.status ? "No balance matches" : "No balances yet"}
          >
            When a shopper orders under one of the selling plans below, the amount left to pay appears here.
          </Empty>
        }
      />
    </Card>
  );
}
