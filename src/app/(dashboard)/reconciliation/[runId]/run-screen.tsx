"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { CircleCheck } from "lucide-react";
import { useParams } from "next/navigation";
import { useEffect } from "react";
import { useApi } from "@/components/api";
import type { Tone } from "@/components/badge";
import { Button, DownloadLink } from "@/components/button";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { Changes } from "@/components/history";
import { Card, PageHeader } from "@/components/layout";
import { Link } from "@/components/link";
import { Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { Empty, Loaded, Progress } from "@/components/states";
import { RUN_LOOKS, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Figures, Time } from "@/components/values";
import { runStatusAfter } from "@/domain/reconciliation";
import { formatCount, plural } from "@/domain/text";
import type { RunItemRow, RunView } from "@/server/office/reconciliation";
import type { RunItemStatus } from "@/server/platform/generated/client";

const WATCH_EVERY_MS = 1000;

function outcomesOf({ isDry }: RunView): Record<RunItemStatus, { label: string; tone: Tone }> {
  return {
    waiting: { label: "Waiting", tone: "neutral" },
    unchanged: { label: "Unchanged", tone: "neutral" },
    repaired: { label: isDry ? "To repair" : "Repaired", tone: "good" },
    held: { label: isDry ? "To cancel or downgrade" : "Held", tone: "warn" },
    unreachable: { label: "Not reached", tone: "bad" },
  };
}

function columnsOf(run: RunView): Column<RunItemRow>[] {
  return [
    {
      header: "Merchant",
      cell: ({ merchantId, merchant }) => (
        <Link className="link font-medium" href={`/merchants/${merchantId}`}>
          {merchant.name}
        </Link>
      ),
    },
    { header: "Outcome", cell: ({ status }) => <StatusBadge look={outcomesOf(run)[status]} /> },
    {
      header: "Detail",
      cell: ({ change, problem, findings, merchantId, status }) => (
        <>
          {problem}
          {change && <Changes {...change} />}
          {findings.length > 0 && (
            <p>
              {run.isDry || status === "held" ? (
                findings.join("; ")
              ) : (
                <Link className="link" href={`/reconciliation?merchant=${merchantId}&status=all`}>
                  {findings.join("; ")}
                </Link>
              )}
            </p>
          )}
        </>
      ),
    },
  ];
}

function RunActions({ run: { id, status, counts } }: { run: RunView }) {
  const { reconciliation } = useApi();
  const cancel = useMutation(reconciliation.cancel.mutationOptions(TOAST_FAILURE));
  const confirm = useMutation(reconciliation.confirm.mutationOptions());
  const [cannotRun, cannotConfirm] = [useDenial("reconciliation:run"), useDenial("reconciliation:close")];
  return (
    <>
      <DownloadLink href={downloadUrl("reconciliation.csv", { id })} />
      {runStatusAfter(status, "cancel") && (
        <Button unavailable={cannotRun} busy={cancel.isPending} onClick={() => cancel.mutate({ id })}>
          Cancel the run
        </Button>
      )}
      {runStatusAfter(status, "confirm") && (
        <DialogButton
          tone="primary"
          unavailable={cannotConfirm}
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              danger
              title={`Cancel or downgrade ${plural(counts.held, "merchant")}?`}
              description="Tallyhouse syncs each merchant again, and applies what Shopify reports. Merchants who are left with no plan lose access to the app."
              submit="Go on"
              onSubmit={() => confirm.mutateAsync({ id })}
            />
          )}
        >
          Go on
        </DialogButton>
      )}
    </>
  );
}

function RunBody({ run }: { run: RunView }) {
  const {
    id,
    scope,
    status,
    isDry,
    total,
    counts,
    findings,
    startedBy,
    startedAt,
    partnerThrough,
    partnerNotice,
  } = run;
  const page = usePage();
  const report = useQuery(
    useApi().reconciliation.report.queryOptions({ id, ...page.query }, { placeholderData: keepPreviousData }),
  );
  const done = total - counts.waiting;
  const { refetch } = report;
  // biome-ignore lint/correctness/useExhaustiveDependencies: the report grows with the run
  useEffect(() => void refetch(), [done, status]);
  const outcomes = outcomesOf(run);
  const figures = (["unchanged", "repaired", "held", "unreachable"] as const).map((each) => [
    outcomes[each].label,
    formatCount(counts[each]),
  ]);
  return (
    <>
      <PageHeader
        back={{ href: "/reconciliation", label: "Reconciliation" }}
        title={`${isDry ? "Dry run" : "Run"}: ${scope}`}
        badge={<StatusBadge look={RUN_LOOKS[status]} />}
        description={
          <>
            Started by {startedBy}, <Time value={startedAt} />.
            {Boolean(partnerThrough?.getTime()) && (
              <>
                {" "}
                Transactions are read up to <Time value={partnerThrough} />.
              </>
            )}
          </>
        }
        actions={<RunActions run={run} />}
      />
      {status === "needs_confirmation" && (
        <Notice tone="warn">
          This run would cancel or downgrade {plural(counts.held, "merchant")}, so it has stopped without
          changing them. Check some of them in the Partner Dashboard before you go on. If you cancel the run,
          the daily sweep will still apply what Shopify reports for them.
        </Notice>
      )}
      {partnerNotice && <Notice tone="warn">{partnerNotice}</Notice>}
      <Card>
        {status === "running" && (
          <Progress
            label={
              partnerThrough
                ? `${formatCount(done)} of ${plural(total, "merchant")}`
                : "Reading the Partner API"
            }
            percent={Math.floor((100 * done) / (total || 1))}
          />
        )}
        <Figures
          figures={{
            ...Object.fromEntries(figures),
            "New findings": formatCount(findings),
            ...(status === "cancelled" && { "Not looked at": formatCount(counts.waiting) }),
          }}
        />
      </Card>
      <Card title="Report" description="Merchants with no change, problem or new finding are left out." flush>
        <ServerTable
          label="Report"
          query={report}
          columns={columnsOf(run)}
          state={page}
          keyOf={({ merchantId }) => merchantId}
          empty={
            <Empty
              icon={CircleCheck}
              title={status === "done" ? "Nothing to repair, and no new finding" : "Nothing so far"}
            />
          }
        />
      </Card>
    </>
  );
}

export function RunScreen() {
  const { runId: id } = useParams<{ runId: string }>();
  const query = useQuery(
    useApi().reconciliation.run.queryOptions(
      { id },
      { refetchInterval: ({ state }) => (state.data?.status === "running" ? WATCH_EVERY_MS : false) },
    ),
  );
  return (
    <Loaded query={query} lines={8}>
      {(run) => <RunBody run={run} />}
    </Loaded>
  );
}
