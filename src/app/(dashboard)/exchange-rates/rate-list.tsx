"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { ArrowLeftRight, FileUp, Plus, Trash2 } from "lucide-react";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { SearchBox } from "@/components/controls";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { Timeline } from "@/components/history";
import { Card, PageHeader, Toolbar, WithAside } from "@/components/layout";
import { RateButton } from "@/components/rate-dialog";
import { useDenial, useToday } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { type Column, ServerTable } from "@/components/table";
import { usePage, useTableState } from "@/components/table-state";
import { Time } from "@/components/values";
import { MAX_RATE_AGE_DAYS, rateKey } from "@/domain/exchange-rates";
import { formatDay, startOfDay } from "@/domain/time";
import type { RateRow } from "@/server/accounts/exchange-rates";
import { RateFileDialog } from "./rate-file-dialog";

function RemoveButton({ rate: { from, to, day } }: { rate: RateRow }) {
  const remove = useMutation(useApi().exchangeRates.remove.mutationOptions());
  const action = `Remove the ${from} to ${to} rate of ${formatDay(startOfDay(day))}`;
  return (
    <DialogButton
      tone="quiet"
      icon={Trash2}
      aria-label={action}
      className="-my-1.5"
      unavailable={useDenial("rates:write")}
      dialog={(props) => (
        <ConfirmDialog
          {...props}
          danger
          title={`${action}?`}
          description="Orders that use this rate will use an earlier one. If there is none, their invoice is blocked until you add a rate."
          submit="Remove"
          onSubmit={() => remove.mutateAsync({ from, to, day })}
        />
      )}
    />
  );
}

const COLUMNS: Column<RateRow, "day" | "pair">[] = [
  { header: "Day (UTC)", sort: "day", cell: ({ day }) => <Time value={startOfDay(day)} dayOnly /> },
  {
    header: "Currencies",
    sort: "pair",
    cell: ({ from, to }) => (
      <span className="whitespace-nowrap font-medium">
        {from} to {to}
      </span>
    ),
  },
  { header: "Rate", right: true, cell: ({ rate }) => rate },
  { header: "Set by", minor: true, cell: ({ setBy }) => <span className="text-muted">{setBy}</span> },
  { header: "Remove", right: true, cell: (rate) => <RemoveButton rate={rate} /> },
];

export function RateList() {
  const api = useApi();
  const table = useTableState(["day", "pair"], { desc: true });
  const historyPage = usePage("historyPage");
  const rates = useQuery(
    api.exchangeRates.list.queryOptions(table.query, { placeholderData: keepPreviousData }),
  );
  const history = useQuery(api.history.list.queryOptions({ topic: "rate", ...historyPage.query }));
  return (
    <>
      <PageHeader
        title="Exchange rates"
        description={`An order in another currency than its plan's is converted at the rate for its day, or else at the latest rate from the ${MAX_RATE_AGE_DAYS} days before.`}
        actions={
          <>
            <DialogButton
              icon={FileUp}
              unavailable={useDenial("rates:write")}
              dialog={(props) => <RateFileDialog {...props} />}
            >
              Import rates
            </DialogButton>
            <RateButton tone="primary" icon={Plus} start={{ day: useToday() }}>
              Set a rate
            </RateButton>
          </>
        }
      />
      <WithAside
        aside={
          <Card title="History" flush>
            <Timeline query={history} state={historyPage} />
          </Card>
        }
      >
        <Card flush>
          <Toolbar end={<DownloadLink href={downloadUrl("exchange-rates.csv", table.query)} />}>
            <SearchBox label="Currency, such as EUR" value={table.query.q} onSearch={table.search} />
          </Toolbar>
          <ServerTable
            label="Exchange rates"
            query={rates}
            columns={COLUMNS}
            state={table}
            keyOf={rateKey}
            empty={<Empty icon={ArrowLeftRight} title={table.query.q ? "No rate matches" : "No rates yet"} />}
          />
        </Card>
      </WithAside>
    </>
  );
}
