"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { BellRing } from "lucide-react";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { Checkbox, SearchBox, Select } from "@/components/controls";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { useDenial, useMe } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import { optionsOf, StatusBadge } from "@/components/status-badges";
import { type Column, ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Stacked, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { plural } from "@/domain/text";
import type { Delivery } from "@/server/platform/generated/client";

const LOOKS = {
  pending: { label: "Trying", tone: "info" },
  delivered: { label: "Delivered", tone: "good" },
  failed: { label: "Failed", tone: "bad" },
} as const;

const CHANNELS = { app: "The app", slack: "Slack", email: "E-mail" };

function RetryButton({ id }: { id: string }) {
  const retry = useMutation(useApi().deliveries.retry.mutationOptions(TOAST_FAILURE));
  return (
    <Button
      unavailable={useDenial("operations:settle")}
      busy={retry.isPending}
      onClick={() => retry.mutate({ id })}
    >
      Try again
    </Button>
  );
}

const COLUMNS: Column<Delivery, "createdAt">[] = [
  {
    header: "Message",
    cell: ({ event, body }) => (
      <details>
        <summary className="cursor-pointer py-1 font-medium">{event}</summary>
        <p className="whitespace-pre-wrap break-all font-mono text-muted text-xs">{body}</p>
      </details>
    ),
  },
  {
    header: "To",
    minor: true,
    cell: ({ channel, subject }) => (
      <Stacked detail={channel !== "slack" && subject}>{CHANNELS[channel]}</Stacked>
    ),
  },
  {
    header: "Status",
    cell: ({ status, attempts, problem }) => (
      <Stacked detail={problem && `${plural(attempts, "attempt")}. ${problem}`}>
        <StatusBadge look={LOOKS[status]} />
      </Stacked>
    ),
  },
  { header: "Created", sort: "createdAt", minor: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
  { header: "Actions", right: true, cell: ({ id, problem }) => problem && <RetryButton id={id} /> },
];

function MyAlerts() {
  const { deliveries } = useApi();
  const { email } = useMe();
  const alerts = useQuery(deliveries.myAlerts.queryOptions());
  const set = useMutation(deliveries.setMyAlerts.mutationOptions(TOAST_FAILURE));
  return (
    <Card
      title="Your alerts"
      description="An alert is one e-mail that lists everything new in the inbox. You get at most one every 10 minutes."
    >
      <Loaded query={alerts} lines={1}>
        {({ isOn, canMail }) =>
          canMail ? (
            <Checkbox
              label={`Send alerts to ${email}`}
              checked={isOn}
              onChange={({ target }) => set.mutate({ isOn: target.checked })}
            />
          ) : (
            <p className="text-muted">Alerts by e-mail need the setting TALLYHOUSE_SMTP_URL.</p>
          )
        }
      </Loaded>
    </Card>
  );
}

export function DeliveryList() {
  const table = useTableState(["createdAt"], { desc: true });
  const [status, setStatus] = useFilter("status", keysOf(LOOKS));
  const input = { ...table.query, status };
  const deliveries = useQuery(
    useApi().deliveries.list.queryOptions(input, { placeholderData: keepPreviousData }),
  );
  return (
    <>
      <PageHeader
        title="Deliveries"
        description="Webhooks to the app, alerts to staff and e-mail to merchants and shoppers, from the last 30 days."
      />
      <MyAlerts />
      <Card flush>
        <Toolbar>
          <SearchBox label="Shop or e-mail address" value={input.q} onSearch={table.search} />
          <Select
            aria-label="Status"
            blank="Any status"
            options={optionsOf(LOOKS)}
            value={status ?? ""}
            onChange={({ target }) => setStatus(target.value)}
          />
        </Toolbar>
        <ServerTable
          label="Deliveries"
          query={deliveries}
          columns={COLUMNS}
          state={table}
          keyOf={({ id }) => id}
          empty={
            <Empty
              icon={BellRing}
              title={status || input.q ? "No delivery matches" : "Nothing has been sent"}
            >
              Tallyhouse sends changes to the app when TALLYHOUSE_APP_WEBHOOK_URL is set, and alerts to Slack
              when TALLYHOUSE_SLACK_WEBHOOK_URL is set.
            </Empty>
          }
        />
      </Card>
    </>
  );
}
