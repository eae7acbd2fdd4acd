"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { Card } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { ENTITLEMENT_LOOKS, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Amount, NONE, Stacked, Time } from "@/components/values";
import { describeEntitlements } from "@/domain/add-ons/describe";
import { addOnLineName } from "@/domain/add-ons/lines";
import { parseMoney } from "@/domain/money";
import type { StoredEntitlement } from "@/server/accounts/entitlements";

const WHILE_PENDING_MS = 2000;

function Standing({ entitlement: { id, status, problem, line } }: { entitlement: StoredEntitlement }) {
  const retry = useMutation(useApi().addOns.retry.mutationOptions(TOAST_FAILURE));
  const denial = useDenial("operations:settle");
  return (
    <div className="flex flex-wrap items-center gap-2">
      <Stacked detail={problem}>
        <StatusBadge look={ENTITLEMENT_LOOKS[status]} />
      </Stacked>
      {status === "failed" && (
        <Button
          aria-label={`Try ${line.name} again`}
          unavailable={denial}
          busy={retry.isPending}
          onClick={() => retry.mutate({ id })}
        >
          Try again
        </Button>
      )}
    </div>
  );
}

const COLUMNS: Column<StoredEntitlement>[] = [
  {
    header: "Add-on",
    cell: ({ line }) => <Stacked detail={describeEntitlements(line)}>{addOnLineName(line)}</Stacked>,
  },
  { header: "Status", cell: (entitlement) => <Standing entitlement={entitlement} /> },
  {
    header: "Until",
    minor: true,
    cell: ({ endsAt, line }) =>
      endsAt ? (
        <Time value={endsAt} dayOnly />
      ) : line.recurs ? (
        "The plan ends"
      ) : line.expiresAfterDays ? (
        NONE
      ) : (
        "For good"
      ),
  },
  {
    header: "Price",
    right: true,
    cell: ({ line }) => (
      <Stacked detail={line.recurs ? "in the base fee" : "once"}>
        <Amount value={parseMoney(line.amount, line.currency)} />
      </Stacked>
    ),
  },
];

export function AddOnsCard() {
  const query = useQuery(
    useApi().addOns.ofMerchant.queryOptions(
      { merchantId: useMerchant().id },
      {
        refetchInterval: ({ state }) =>
          state.data?.some(({ status }) => status === "pending") ? WHILE_PENDING_MS : false,
      },
    ),
  );
  if (!query.error && !query.data?.length) return null;
  return (
    <Card
      title="Add-ons"
      description="An add-on is pending until the app confirms that it has set it up."
      flush
    >
      <Loaded query={query}>
        {(rows) => <Table label="Add-ons" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />}
      </Loaded>
    </Card>
  );
}
