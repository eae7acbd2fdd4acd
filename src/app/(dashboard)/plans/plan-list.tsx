"use client";

import { useQuery } from "@tanstack/react-query";
import { Layers, Plus } from "lucide-react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { BaseFee } from "@/components/base-fee";
import { ButtonLink } from "@/components/button";
import { Card, PageHeader } from "@/components/layout";
import { Link } from "@/components/link";
import { useDenial } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import { type Column, Table } from "@/components/table";
import { Amount, NONE, Stacked } from "@/components/values";
import { parseMoney } from "@/domain/money";
import { describeFirstOrders } from "@/domain/plans/describe-terms";
import { formatCount, plural } from "@/domain/text";
import type { CatalogPlan } from "@/server/accounts/plans";

const COLUMNS: Column<CatalogPlan>[] = [
  {
    header: "Plan",
    cell: ({ name, description, archived }) => (
      <Stacked detail={description}>
        {name} {archived && <Badge>Archived</Badge>}
      </Stacked>
    ),
  },
  { header: "Base fee", right: true, cell: ({ terms }) => <BaseFee terms={terms} /> },
  {
    header: "Success fee",
    right: true,
    cell: ({ terms: { successFee: fee } }) =>
      fee ? <Stacked detail={describeFirstOrders(fee.firstOrders)}>{fee.rate}%</Stacked> : NONE,
  },
  {
    header: "Included",
    right: true,
    minor: true,
    cell: ({ terms: { allowances } }) =>
      allowances.length
        ? allowances.map(({ meter, included }) => (
            <Stacked key={meter} detail={meter}>
              {formatCount(included)}
            </Stacked>
          ))
        : NONE,
  },
  {
    header: "Cap",
    right: true,
    minor: true,
    cell: ({ terms: { cap, currency } }) => <Amount value={cap && parseMoney(cap.amount, currency)} />,
  },
  {
    header: "Trial",
    right: true,
    minor: true,
    cell: ({ terms: { trialDays } }) => (trialDays ? plural(trialDays, "day") : NONE),
  },
  {
    header: "Merchants",
    right: true,
    minor: true,
    cell: ({ id, merchants }) => (
      <Link href={`/merchants?plan=${id}`} className="link relative inline-block min-w-6 py-1">
        {formatCount(merchants)}
      </Link>
    ),
  },
];

export function PlanList() {
  const query = useQuery(useApi().plans.list.queryOptions());
  return (
    <>
      <PageHeader
        title="Plans"
        actions={
          <ButtonLink href="/plans/new" tone="primary" icon={Plus} unavailable={useDenial("plans:write")}>
            New plan
          </ButtonLink>
        }
      />
      <Card
        title="Catalog"
        description="Each merchant holds their own copy of the terms, so editing a plan changes only what is offered next."
        flush
      >
        <Loaded query={query}>
          {(plans) =>
            plans.length === 0 ? (
              <Empty icon={Layers} title="No plans yet">
                A merchant needs a plan before an invoice can be previewed.
              </Empty>
            ) : (
              <Table
                label="Plans"
                columns={COLUMNS}
                rows={plans}
                keyOf={({ id }) => id}
                hrefOf={({ id }) => `/plans/${id}`}
              />
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
