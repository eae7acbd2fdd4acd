"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { CircleCheck, X } from "lucide-react";
import { useState } from "react";
import { useApi } from "@/components/api";
import { Button, DownloadLink } from "@/components/button";
import { Checkbox, SearchBox } from "@/components/controls";
import { downloadUrl } from "@/components/files";
import { FilterSelect } from "@/components/filters";
import { Card, Toolbar } from "@/components/layout";
import { useMe } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { FINDING_LOOKS, optionsOf, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { Amount, Stacked, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { FINDING_STATUSES, FINDINGS } from "@/domain/reconciliation";
import type { FindingRow } from "@/server/office/reconciliation";
import { FindingDialog, stakeOf } from "./finding-dialog";

const SORTS = ["raisedAt", "stake"] as const;

export function FindingList() {
  const table = useTableState(SORTS, { desc: true });
  const [status, kind, mine, merchant] = [
    useFilter("status", [...FINDING_STATUSES, "all"]),
    useFilter("kind", keysOf(FINDINGS)),
    useFilter("mine"),
    useFilter("merchant"),
  ];
  const { id: myId } = useMe();
  const input = {
    ...table.query,
    status: status[0],
    kind: kind[0],
    merchantId: merchant[0],
    assigneeId: mine[0] && myId,
  };
  const findings = useQuery(
    useApi().reconciliation.findings.queryOptions(input, { placeholderData: keepPreviousData }),
  );
  const [opened, setOpened] = useState<FindingRow>();
  const columns: Column<FindingRow, (typeof SORTS)[number]>[] = [
    {
      header: "Finding",
      cell: (finding) => (
        <Stacked detail={finding.merchant.name}>
          <button
            type="button"
            aria-haspopup="dialog"
            className="link cursor-pointer py-0.5 text-left font-medium md:whitespace-nowrap"
            onClick={() => setOpened(finding)}
          >
            {FINDINGS[finding.kind].label}
          </button>
        </Stacked>
      ),
    },
    { header: "In Tallyhouse", minor: true, cell: ({ ours }) => <span className="text-[13px]">{ours}</span> },
    {
      header: "At Shopify",
      minor: true,
      cell: ({ theirs }) => <span className="text-[13px]">{theirs}</span>,
    },
    {
      header: "Status",
      cell: ({ status: own, assignee, closedBy }) => (
        <Stacked detail={closedBy ?? assignee}>
          <StatusBadge look={FINDING_LOOKS[own]} />
        </Stacked>
      ),
    },
    {
      header: "Raised",
      sort: "raisedAt",
      minor: true,
      cell: ({ raisedAt }) => <Time value={raisedAt} dayOnly />,
    },
    {
      header: "At stake",
      sort: "stake",
      right: true,
      cell: (finding) => <Amount value={stakeOf(finding)} />,
    },
  ];
  const { open: _open, ...closed } = optionsOf(FINDING_LOOKS);
  return (
    <Card title="Findings" flush>
      <Toolbar end={<DownloadLink href={downloadUrl("findings.csv", input)} />}>
        <SearchBox label="Merchant, invoice or transaction" value={input.q} onSearch={table.search} />
        <FilterSelect
          label="Status"
          blank="Open"
          options={{ ...closed, all: "Everything" }}
          filter={status}
        />
        <FilterSelect label="Kind" blank="Any kind" options={optionsOf(FINDINGS)} filter={kind} />
        <Checkbox
          label="Mine"
          checked={Boolean(mine[0])}
          onChange={({ target }) => mine[1](target.checked ? "yes" : null)}
        />
        {merchant[0] && (
          <Button icon={X} onClick={() => merchant[1](null)}>
            One merchant
          </Button>
        )}
      </Toolbar>
      <ServerTable
        label="Findings"
        query={findings}
        columns={columns}
        state={table}
        keyOf={({ id }) => id}
        empty={
          <Empty
            icon={CircleCheck}
            title={status[0] || kind[0] || mine[0] || input.q ? "No finding matches" : "No finding is open"}
          />
        }
      />
      {opened && <FindingDialog finding={opened} onClose={() => setOpened(undefined)} />}
    </Card>
  );
}
