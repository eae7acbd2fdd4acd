"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Plus, Store } from "lucide-react";
import { useApi } from "@/components/api";
import { BaseFee } from "@/components/base-fee";
import { DownloadLink } from "@/components/button";
import { SearchBox, Select } from "@/components/controls";
import { DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { FilterSelect } from "@/components/filters";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { ReconcileButton } from "@/components/reconcile-button";
import { useDenial } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { MERCHANT_LOOKS, optionsOf, StatusBadge } from "@/components/status-badges";
import { type Column, ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { NONE, Stacked, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { MERCHANT_STATUSES } from "@/domain/merchants/merchant";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { formatCount } from "@/domain/text";
import type { MerchantRow } from "@/server/accounts/merchants";
import { AddMerchantDialog } from "./add-merchant-dialog";

const SORTS = ["name", "plan", "orders", "lastOrder", "added"] as const;

const COLUMNS: Column<MerchantRow, (typeof SORTS)[number]>[] = [
  { header: "Merchant", sort: "name", cell: ({ name, domain }) => <Stacked detail={domain}>{name}</Stacked> },
  { header: "Status", cell: ({ status }) => <StatusBadge look={MERCHANT_LOOKS[status]} /> },
  { header: "Plan", sort: "plan", minor: true, cell: ({ planName }) => planName ?? NONE },
  {
    header: "Base fee",
    right: true,
    minor: true,
    cell: ({ terms }) => (terms ? <BaseFee terms={terms} /> : NONE),
  },
  {
    header: "Success fee",
    right: true,
    minor: true,
    cell: ({ terms }) => (terms?.successFee ? `${terms.successFee.rate}%` : NONE),
  },
  {
    header: "Orders",
    sort: "orders",
    right: true,
    minor: true,
    cell: ({ orderCount }) => formatCount(orderCount),
  },
  {
    header: "Last order",
    sort: "lastOrder",
    right: true,
    minor: true,
    cell: ({ lastOrderAt }) => <Time value={lastOrderAt} dayOnly />,
  },
  {
    header: "Added",
    sort: "added",
    right: true,
    minor: true,
    cell: ({ createdAt }) => <Time value={createdAt} dayOnly />,
  },
];

export function MerchantList() {
  const api = useApi();
  const table = useTableState(SORTS);
  const [status, setStatus] = useFilter("status", MERCHANT_STATUSES);
  const [planId, setPlanId] = useFilter("plan");
  const platform = useFilter("platform", keysOf(PLATFORMS));
  const input = { ...table.query, status, planId, platform: platform[0] };
  const merchants = useQuery(api.merchants.list.queryOptions(input, { placeholderData: keepPreviousData }));
  const { data: plans = [] } = useQuery(api.plans.names.queryOptions());

  return (
    <>
      <PageHeader
        title="Merchants"
        actions={
          <>
            <ReconcileButton
              scope={{ filter: { q: input.q, status, planId } }}
              whom={input.q || status || planId ? "the merchants in this list" : "everyone"}
            />
            <DialogButton
              tone="primary"
              icon={Plus}
              unavailable={useDenial("merchants:write")}
              dialog={(props) => <AddMerchantDialog {...props} />}
            >
              Add a merchant
            </DialogButton>
          </>
        }
      />
      <Card flush>
        <Toolbar end={<DownloadLink href={downloadUrl("merchants.csv", input)} />}>
          <SearchBox label="Name, domain, e-mail or shop id" value={input.q} onSearch={table.search} />
          <Select
            aria-label="Status"
            blank="Any status"
            options={optionsOf(MERCHANT_LOOKS)}
            value={status ?? ""}
            onChange={({ target }) => setStatus(target.value)}
          />
          <Select
            aria-label="Plan"
            blank="Any plan"
            options={plans.map(({ id, name }): [string, string] => [id, name])}
            value={planId ?? ""}
            onChange={({ target }) => setPlanId(target.value)}
          />
          <FilterSelect label="Platform" blank="Any platform" options={PLATFORMS} filter={platform} />
        </Toolbar>
        <ServerTable
          label="Merchants"
          query={merchants}
          columns={COLUMNS}
          state={table}
          keyOf={({ id }) => id}
          hrefOf={({ id }) => `/merchants/${id}`}
          empty={
            input.q || status || planId ? (
              <Empty icon={Store} title="No merchant matches">
                Try fewer words, or clear a filter.
              </Empty>
            ) : (
              <Empty icon={Store} title="No merchants yet">
                Add a merchant, import their orders, and preview their invoice.
              </Empty>
            )
          }
        />
      </Card>
    </>
  );
}
