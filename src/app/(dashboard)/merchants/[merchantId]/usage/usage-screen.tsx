"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { Gauge } from "lucide-react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { BarChart } from "@/components/bar-chart";
import { DownloadLink } from "@/components/button";
import { SearchBox } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { TextArea, TextField, useSchemaForm } from "@/components/form";
import { Card, Toolbar } from "@/components/layout";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import { type Column, ServerTable } from "@/components/table";
import { useTableState } from "@/components/table-state";
import { Figures, Stacked, Time } from "@/components/values";
import { formatPeriod } from "@/domain/periods";
import { formatCount } from "@/domain/text";
import { formatDay } from "@/domain/time";
import { trialLimitSchema } from "@/domain/usage/usage";
import type { MeterView, UsageEventRow } from "@/server/metering/usage";

function LimitDialog({ meter: { meter, limit }, onClose }: Closable & { meter: MeterView }) {
  const { id: merchantId } = useMerchant();
  const form = useSchemaForm(trialLimitSchema, { meter });
  const qualify = useMutation(useApi().usage.qualifyTrial.mutationOptions());
  return (
    <FormDialog
      title="Raise the trial's limit"
      description={`The limit is now ${formatCount(limit)} ${meter}. Usage during the trial is never charged.`}
      submit="Raise the limit"
      form={form}
      onSubmit={(values) => qualify.mutateAsync({ merchantId, ...values })}
      onClose={onClose}
    >
      <TextField name="limit" label="New limit" count />
      <TextArea name="reason" label="Reason" />
    </FormDialog>
  );
}

function MeterCard({ meter }: { meter: MeterView }) {
  const { used, limit, overage, periods } = meter;
  const isOnTrial = useMerchant().status === "trial";
  const denial = useDenial("usage:write");
  const limitName = isOnTrial ? "Trial limit" : "Allowance";
  return (
    <Card
      title={`Meter ${meter.meter}`}
      actions={
        isOnTrial && (
          <DialogButton unavailable={denial} dialog={(props) => <LimitDialog {...props} meter={meter} />}>
            Raise the limit
          </DialogButton>
        )
      }
    >
      <Figures
        figures={{
          [isOnTrial ? "Used on trial" : "Used this period"]: formatCount(used),
          [limitName]: formatCount(limit),
          Overage: formatCount(overage),
        }}
      />
      {periods.some((each) => each.used > 0) && (
        <BarChart
          label={`${meter.meter} by period`}
          limit={{ height: limit, label: limitName }}
          points={periods.map(({ period, used: height }) => ({
            tick: formatDay(period.start).slice(0, -5),
            label: formatPeriod(period),
            height,
            text: formatCount(height),
          }))}
        />
      )}
    </Card>
  );
}

function ReverseButton({ event: { merchantId, key, quantity, meter } }: { event: UsageEventRow }) {
  const reverse = useMutation(useApi().usage.reverse.mutationOptions());
  return (
    <DialogButton
      tone="quiet"
      unavailable={useDenial("usage:write")}
      dialog={(props) => (
        <ReasonDialog
          {...props}
          title={`Reverse ${formatCount(quantity)} ${meter}?`}
          description="This usage will no longer count, and you cannot undo that. If it was already billed, the next invoice corrects it, and the amount counts toward your approval limit."
          submit="Reverse"
          onSubmit={(reason) => reverse.mutateAsync({ merchantId, keys: [key], reason })}
        />
      )}
    >
      Reverse
    </DialogButton>
  );
}

const COLUMNS: Column<UsageEventRow, "occurredAt" | "quantity">[] = [
  {
    header: "Event",
    cell: ({ key, meter }) => (
      <Stacked detail={meter}>
        <span className="break-all">{key}</span>
      </Stacked>
    ),
  },
  {
    header: "Occurred",
    sort: "occurredAt",
    minor: true,
    cell: ({ occurredAt }) => <Time value={occurredAt} />,
  },
  { header: "Recorded", minor: true, cell: ({ recordedAt }) => <Time value={recordedAt} /> },
  { header: "Quantity", sort: "quantity", right: true, cell: ({ quantity }) => formatCount(quantity) },
  {
    header: "Actions",
    right: true,
    cell: (event) =>
      event.status === "counted" ? (
        <ReverseButton event={event} />
      ) : (
        <Badge>{event.status === "released" ? "Released by the app" : "Reversed"}</Badge>
      ),
  },
];

export function UsageScreen() {
  const { usage } = useApi();
  const { id: merchantId } = useMerchant();
  const table = useTableState(["occurredAt", "quantity"], { desc: true });
  const input = { ...table.query, merchantId };
  const meters = useQuery(usage.meters.queryOptions({ merchantId }));
  const events = useQuery(usage.events.queryOptions(input, { placeholderData: keepPreviousData }));
  return (
    <>
      <Loaded query={meters}>
        {(all) => all.map((meter) => <MeterCard key={meter.meter} meter={meter} />)}
      </Loaded>
      <Card flush>
        <Toolbar end={<DownloadLink href={downloadUrl("usage.csv", input)} />}>
          <SearchBox label="Key or meter" value={input.q} onSearch={table.search} />
        </Toolbar>
        <ServerTable
          label="Usage"
          query={events}
          columns={COLUMNS}
          state={table}
          keyOf={({ key }) => key}
          empty={
            <Empty icon={Gauge} title={input.q ? "No event matches" : "The app has reported no usage"} />
          }
        />
      </Card>
    </>
  );
}
