"use client";

import { useQuery } from "@tanstack/react-query";
import { Layers, Plus } from "lucide-react";
import { useStoreDenial } from "@/app/(dashboard)/merchants/[merchantId]/store/use-store";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { DialogButton } from "@/components/dialog";
import { Card } from "@/components/layout";
import { Empty, Loaded } from "@/components/states";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { Stacked } from "@/components/values";
import { PLAN_CATEGORIES } from "@/domain/store-billing/selling-plan";
import type { ListedSellingPlan } from "@/server/store/pre-orders";
import { SellingPlanDialog } from "./selling-plan-dialog";

const fact = (header: string, minor = false): Column<ListedSellingPlan> => ({
  header,
  minor,
  cell: ({ facts }) => facts[header],
});

const COLUMNS: Column<ListedSellingPlan>[] = [
  {
    header: "Plan",
    cell: ({ name, shopifyId, category }) => (
      <Stacked detail={`${(PLAN_CATEGORIES as Record<string, string>)[category] ?? "Other"} · ${shopifyId}`}>
        {name}
      </Stacked>
    ),
  },
  fact("Price", true),
  fact("At checkout"),
  fact("Balance"),
  fact("Delivery", true),
  fact("Stock is taken", true),
];

export function SellingPlans() {
  const plans = useQuery(useApi().preOrders.plans.queryOptions({ merchantId: useMerchant().id }));
  return (
    <Card
      title="Selling plans"
      flush
      actions={
        <DialogButton
          icon={Plus}
          unavailable={useStoreDenial("preOrders")}
          dialog={(props) => <SellingPlanDialog {...props} />}
        >
          New selling plan
        </DialogButton>
      }
    >
      <Loaded query={plans}>
        {(rows) =>
          rows.length === 0 ? (
            <Empty icon={Layers} title="No selling plans yet" />
          ) : (
            <Table label="Selling plans" columns={COLUMNS} rows={rows} keyOf={({ shopifyId }) => shopifyId} />
          )
        }
      </Loaded>
    </Card>
  );
}
