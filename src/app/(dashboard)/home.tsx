"use client";

import { useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { BarChart } from "@/components/bar-chart";
import { Card, PageHeader } from "@/components/layout";
import { Loaded } from "@/components/states";
import { formatCount } from "@/domain/text";
import { formatMonth } from "@/domain/time";
import { InboxSections } from "./inbox-sections";

function MonthChart({
  title,
  description,
  figure,
}: {
  title: string;
  description: string;
  figure: "payingMerchants" | "orders";
}) {
  const query = useQuery(useApi().home.months.queryOptions());
  const latest = query.data?.at(-1)?.[figure];
  return (
    <Card
      title={title}
      description={description}
      actions={
        latest !== undefined && (
          <span className="font-semibold text-xl tabular-nums">{formatCount(latest)}</span>
        )
      }
    >
      <Loaded query={query}>
        {(months) => (
          <BarChart
            label={title}
            points={months.map((each) => ({
              tick: formatMonth(each.month).slice(0, 3),
              label: formatMonth(each.month),
              height: each[figure],
              text: formatCount(each[figure]),
            }))}
          />
        )}
      </Loaded>
    </Card>
  );
}

export function Home() {
  return (
    <>
      <PageHeader title="Home" />
      <InboxSections />
      <div className="grid gap-5 md:grid-cols-2">
        <MonthChart
          title="Paying merchants"
          description="On a paid plan, today and at each month's end"
          figure="payingMerchants"
        />
        <MonthChart
          title="Orders"
          description="Placed this month so far, and in each month before (UTC)"
          figure="orders"
        />
      </div>
    </>
  );
}
