"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { Webhook } from "lucide-react";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import type { Tone } from "@/components/badge";
import { Button, DownloadLink } from "@/components/button";
import { SearchBox, Select } from "@/components/controls";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { StatusBadge } from "@/components/status-badges";
import { type Column, ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Stacked, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { plural } from "@/domain/text";
import type { WebhookRow } from "@/server/office/webhooks";

const LOOKS: Record<WebhookRow["status"], { label: string; tone: Tone }> = {
  dead: { label: "Dead", tone: "bad" },
  pending: { label: "Waiting", tone: "info" },
  processed: { label: "Processed", tone: "good" },
  ignored: { label: "Ignored", tone: "neutral" },
};

const FILTERS = {
  dead: "Dead letters",
  pending: "Waiting",
  processed: "Processed",
  ignored: "Ignored",
  all: "Everything",
};

function ReplayButton({ id, unavailable }: { id?: string; unavailable?: string }) {
  const replay = useMutation(
    useApi().webhooks.replay.mutationOptions({
      ...TOAST_FAILURE,
      onSuccess: ({ replayed }) => toast(`Replaying ${plural(replayed, "webhook")}.`),
    }),
  );
  return (
    <Button
      unavailable={useDenial("operations:settle") ?? unavailable}
      busy={replay.isPending}
      onClick={() => replay.mutate({ id })}
    >
      {id ? "Replay" : "Replay all dead letters"}
    </Button>
  );
}

function Actions({ webhook: { id, status, canReplay } }: { webhook: WebhookRow }) {
  const discard = useMutation(useApi().webhooks.discard.mutationOptions());
  const denial = useDenial("operations:settle");
  return (
    <div className="flex flex-wrap justify-end gap-2">
      {canReplay && <ReplayButton id={id} />}
      {status === "dead" && (
        <DialogButton
          unavailable={denial}
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              danger
              title="Discard this webhook?"
              description="Its contents are deleted, and it can never be replayed."
              submit="Discard"
              onSubmit={() => discard.mutateAsync({ id })}
            />
          )}
        >
          Discard
        </DialogButton>
      )}
    </div>
  );
}

const COLUMNS: Column<WebhookRow, "receivedAt">[] = [
  {
    header: "Topic",
    cell: ({ topic, shop }) => (
      <Stacked detail={shop}>
        <span className="font-medium wrap-anywhere">{topic}</span>
      </Stacked>
    ),
  },
  {
    header: "Status",
    cell: ({ status, attempts }) => (
      <Stacked detail={attempts > 1 && plural(attempts, "attempt")}>
        <StatusBadge look={LOOKS[status]} />
      </Stacked>
    ),
  },
  { header: "Outcome", minor: true, cell: ({ outcome }) => <span className="text-muted">{outcome}</span> },
  {
    header: "Received",
    sort: "receivedAt",
    minor: true,
    cell: ({ receivedAt }) => <Time value={receivedAt} />,
  },
  { header: "Actions", right: true, cell: (webhook) => <Actions webhook={webhook} /> },
];

export function WebhookList() {
  const table = useTableState(["receivedAt"], { desc: true });
  const [status = "dead", setStatus] = useFilter("status", keysOf(FILTERS));
  const input = { ...table.query, status };
  const webhooks = useQuery(
    useApi().webhooks.list.queryOptions(input, { placeholderData: keepPreviousData, refetchInterval: 5000 }),
  );
  const hasNone = status === "dead" && !input.q && webhooks.data?.total === 0;
  return (
    <>
      <PageHeader
        title="Webhooks"
        description="The webhooks that Shopify sent in the last 30 days. A webhook that keeps failing becomes a dead letter and waits here. Replaying a webhook is always safe."
        actions={<ReplayButton unavailable={hasNone ? "There are no dead letters." : undefined} />}
      />
      <Card flush>
        <Toolbar end={<DownloadLink href={downloadUrl("webhooks.csv", input)} />}>
          <SearchBox label="Shop, topic or webhook id" value={input.q} onSearch={table.search} />
          <Select
            aria-label="Status"
            options={FILTERS}
            value={status}
            onChange={({ target }) => setStatus(target.value)}
          />
        </Toolbar>
        <ServerTable
          label="Webhooks"
          query={webhooks}
          columns={COLUMNS}
          state={table}
          keyOf={({ id }) => id}
          empty={<Empty icon={Webhook} title={hasNone ? "No dead letters" : "No webhook matches"} />}
        />
      </Card>
    </>
  );
}
