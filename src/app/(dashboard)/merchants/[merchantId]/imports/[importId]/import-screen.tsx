"use client";

import { useQuery, useQueryClient } from "@tanstack/react-query";
import { useParams } from "next/navigation";
import { useEffect, useState } from "react";
import { REFERRAL_RULES } from "@/app/(dashboard)/merchants/[merchantId]/imports/referral-fields";
import { useApi } from "@/components/api";
import { ButtonLink } from "@/components/button";
import { formatBytes } from "@/components/file-picker";
import { Card } from "@/components/layout";
import { Notice, Warnings } from "@/components/notice";
import { Loaded, Progress } from "@/components/states";
import { IMPORT_LOOKS, StatusBadge } from "@/components/status-badges";
import type { OrderFileOptions } from "@/domain/file-options";
import { importStatusAfter, isImportBusy } from "@/domain/orders/import-lifecycle";
import { formatTime } from "@/domain/time";
import type { ImportView } from "@/server/metering/imports";
import { ImportActions } from "./import-actions";
import { ImportRows } from "./import-rows";
import { ReadingCard } from "./reading-card";

function Outcome({
  orderImport: {
    status,
    summary,
    merchantId,
    options: { referral },
  },
}: {
  orderImport: ImportView;
}) {
  if (status === "undone")
    return (
      <Notice tone="neutral">This import was undone. The orders are as they would be without it.</Notice>
    );
  if (status === "discarded")
    return <Notice tone="neutral">This file was discarded, and no order was changed.</Notice>;
  if (!summary || status === "needs_input") return null;
  const rule =
    referral && `${REFERRAL_RULES[referral.rule]}${"prefix" in referral ? ` (${referral.prefix}…)` : ""}`;
  return (
    <>
      {status === "imported" ? (
        <Notice
          tone="good"
          action={<ButtonLink href={`/merchants/${merchantId}/preview`}>Preview the invoice</ButtonLink>}
        >
          The orders are imported.
        </Notice>
      ) : (
        <Notice>
          {summary.added + summary.changed > 0
            ? "This is a dry run. Nothing changes until you import."
            : "This file adds and changes nothing."}
        </Notice>
      )}
      <Warnings warnings={summary.warnings} />
      {rule && (
        <p className="text-muted">
          Who counts as referred, unless a column says otherwise: <span className="text-ink">{rule}</span>
        </p>
      )}
    </>
  );
}

function Import({ orderImport }: { orderImport: ImportView }) {
  const { status, fileName, fileBytes, uploadedBy, createdAt, progress, problem, summary } = orderImport;
  const isBusy = isImportBusy(status);
  const [edited, setEdited] = useState<OrderFileOptions>();
  return (
    <>
      <Card
        title={
          <>
            {fileName} <StatusBadge look={IMPORT_LOOKS[status]} />
          </>
        }
        description={`${formatBytes(fileBytes)} · ${uploadedBy} · ${formatTime(createdAt)}`}
        actions={<ImportActions orderImport={orderImport} isEdited={Boolean(edited)} />}
      >
        {problem && <Notice tone="bad">{problem}</Notice>}
        {isBusy ? (
          <Progress label={`${IMPORT_LOOKS[status].label}. You can leave this page.`} percent={progress} />
        ) : (
          <Outcome orderImport={orderImport} />
        )}
      </Card>
      {summary && (status === "ready" || status === "imported") && (
        <ImportRows orderImport={orderImport} summary={summary} />
      )}
      {!isBusy && importStatusAfter(status, "check") && (
        <ReadingCard orderImport={orderImport} edited={edited} onEdit={setEdited} />
      )}
    </>
  );
}

export function ImportScreen() {
  const { importId } = useParams<{ importId: string }>();
  const queries = useQueryClient();
  const query = useQuery(
    useApi().imports.get.queryOptions(
      { importId },
      { refetchInterval: ({ state }) => state.data && isImportBusy(state.data.status) && 400 },
    ),
  );
  const status = query.data?.status;
  // A background job has finished. No mutation ran on this page, so the other queries must be refreshed here.
  useEffect(() => {
    if (status && !isImportBusy(status)) void queries.invalidateQueries();
  }, [status, queries]);
  return <Loaded query={query}>{(orderImport) => <Import orderImport={orderImport} />}</Loaded>;
}
