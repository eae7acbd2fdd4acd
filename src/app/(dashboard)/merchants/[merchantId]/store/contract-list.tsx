"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ListFilter, Plus, Repeat } from "lucide-react";
import { useState } from "react";
import { useApi } from "@/components/api";
import { Button, DownloadLink } from "@/components/button";
import { SearchBox } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { FilterSelect } from "@/components/filters";
import { Card, Toolbar } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { optionsOf, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { Amount, Stacked, Time } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { amountOf } from "@/domain/money";
import { describeFrequency } from "@/domain/store-billing/contract";
import { plural } from "@/domain/text";
import type { StoredContract } from "@/server/store/contracts";
import { ContractDialog } from "./contract-dialog";
import { useContractFilters } from "./contract-filters";
import { CONTRACT_LOOKS, lookOfContract } from "./looks";
import { LIVE, useStoreDenial } from "./use-store";

const SORTS = ["nextBillingAt", "createdAt", "updatedAt", "amount", "customerName"] as const;

const COLUMNS: Column<StoredContract, (typeof SORTS)[number]>[] = [
  {
    header: "Customer",
    sort: "customerName",
    cell: ({ customerName, shopifyId }) => (
      <Stacked detail={`Contract ${shopifyId}`}>{customerName ?? "No customer"}</Stacked>
    ),
  },
  { header: "Status", cell: (contract) => <StatusBadge look={lookOfContract(contract)} /> },
  {
    header: "Items",
    minor: true,
    cell: ({ lines, deliveryInterval, deliveryCount, isPrepaid }) => (
      <Stacked
        detail={`Delivered ${describeFrequency(deliveryInterval, deliveryCount)}${isPrepaid ? ", prepaid" : ""}`}
      >
        {lines.length === 1 ? lines[0]?.title : plural(lines.length, "item")}
      </Stacked>
    ),
  },
  {
    header: "Next billing",
    sort: "nextBillingAt",
    minor: true,
    cell: ({ nextBillingAt }) => <Time value={nextBillingAt} dayOnly />,
  },
  {
    header: "Created",
    sort: "createdAt",
    minor: true,
    cell: ({ createdAt }) => <Time value={createdAt} dayOnly />,
  },
  {
    header: "Updated",
    sort: "updatedAt",
    minor: true,
    cell: ({ updatedAt }) => <Time value={updatedAt} dayOnly />,
  },
  {
    header: "Amount",
    sort: "amount",
    right: true,
    cell: (contract) => <Amount value={amountOf(contract)} />,
  },
];

export function ContractList() {
  const { id: merchantId } = useMerchant();
  const table = useTableState(SORTS);
  const status = useFilter("status", keysOf(CONTRACT_LOOKS));
  const { filters, inputs, count } = useContractFilters();
  const [showsFilters, setShowsFilters] = useState(count > 0);
  const input = { ...table.query, ...filters, merchantId, status: status[0] };
  const contracts = useQuery(
    useApi().contracts.list.queryOptions(input, { ...LIVE, placeholderData: keepPreviousData }),
  );
  const mayExport = !useDenial("store:write");

  return (
    <Card flush>
      <Toolbar
        end={
          <>
            {mayExport && <DownloadLink href={downloadUrl("contracts.csv", input)} />}
            <DialogButton
              icon={Plus}
              unavailable={useStoreDenial("contracts")}
              dialog={(props) => <ContractDialog {...props} />}
            >
              New contract
            </DialogButton>
          </>
        }
      >
        <SearchBox label="Customer, order or contract" value={input.q} onSearch={table.search} />
        <FilterSelect label="Status" blank="Any status" options={optionsOf(CONTRACT_LOOKS)} filter={status} />
        <Button icon={ListFilter} aria-expanded={showsFilters} onClick={() => setShowsFilters(!showsFilters)}>
          {count > 0 ? `Filters (${count})` : "Filters"}
        </Button>
      </Toolbar>
      {showsFilters && inputs}
      <ServerTable
        label="Contracts"
        query={contracts}
        columns={COLUMNS}
        state={table}
        keyOf={({ id }) => id}
        hrefOf={({ id }) => `/merchants/${merchantId}/store/contracts/${id}`}
        empty={
          input.q || input.status || count > 0 ? (
            <Empty icon={Repeat} title="No contract matches" />
          ) : (
            <Empty icon={Repeat} title="No contracts yet">
              Shopify lets an app see only the contracts that the app itself created.
            </Empty>
          )
        }
      />
    </Card>
  );
}
