"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Plus, Tag } from "lucide-react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { Checkbox } from "@/components/controls";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { DiscountFields } from "@/components/discount-fields";
import { FieldRow, TextField, useSchemaForm } from "@/components/form";
import { Card, PageHeader } from "@/components/layout";
import { useOfferedPlans } from "@/components/merchant-fields";
import { useDenial } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import { type Column, Table } from "@/components/table";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Stacked } from "@/components/values";
import { describeDiscount } from "@/domain/plans/discount";
import { discountCodeSchema } from "@/domain/plans/discount-code";
import { formatCount } from "@/domain/text";
import type { DiscountCodeRow } from "@/server/accounts/discounts";

function NewCodeDialog({ onClose }: Closable) {
  const form = useSchemaForm(discountCodeSchema, {
    discount: { kind: "percentage", intervals: null },
    currency: "USD",
    planIds: [],
    maxUses: null,
  });
  const create = useMutation(useApi().discounts.create.mutationOptions());
  const [planIds, kind] = form.watch(["planIds", "discount.kind"]);
  const toggle = (id: string) =>
    form.setValue(
      "planIds",
      planIds.includes(id) ? planIds.filter((other) => other !== id) : [...planIds, id],
    );
  return (
    <FormDialog
      wide
      title="New discount code"
      description="The discount comes off the base fee. Each shop can use the code once."
      submit="Create the code"
      form={form}
      onSubmit={create.mutateAsync}
      onClose={onClose}
    >
      <FieldRow>
        <TextField name="code" label="Code" placeholder="WELCOME20" />
        <TextField
          name="maxUses"
          label="Usage limit"
          hint="How many merchants can use the code. Leave blank for no limit."
          count="optional"
        />
      </FieldRow>
      <FieldRow>
        <DiscountFields />
        {kind === "amount" && <TextField name="currency" label="Currency" maxLength={3} />}
      </FieldRow>
      <fieldset>
        <legend className="mb-1 font-medium text-[13px]">Only for these plans (none ticked means all)</legend>
        <div className="flex flex-wrap gap-x-5">
          {useOfferedPlans().map(({ id, name }) => (
            <Checkbox key={id} label={name} checked={planIds.includes(id)} onChange={() => toggle(id)} />
          ))}
        </div>
      </fieldset>
    </FormDialog>
  );
}

function Switch({ code: { id, active } }: { code: DiscountCodeRow }) {
  const set = useMutation(useApi().discounts.setActive.mutationOptions(TOAST_FAILURE));
  return (
    <Button
      tone="quiet"
      unavailable={useDenial("plans:write")}
      onClick={() => set.mutate({ id, active: !active })}
    >
      {active ? "Switch off" : "Switch on"}
    </Button>
  );
}

export function DiscountList() {
  const api = useApi();
  const codes = useQuery(api.discounts.list.queryOptions());
  const { data: plans = [] } = useQuery(api.plans.list.queryOptions());
  const columns: Column<DiscountCodeRow>[] = [
    {
      header: "Code",
      cell: ({ code, active }) => (
        <>
          <span className="font-medium">{code}</span> {!active && <Badge>Off</Badge>}
        </>
      ),
    },
    { header: "Discount", cell: ({ discount, currency }) => describeDiscount(discount, currency) },
    {
      header: "Plans",
      minor: true,
      cell: ({ planIds }) =>
        planIds.length === 0
          ? "All"
          : plans.flatMap(({ id, name }) => (planIds.includes(id) ? name : [])).join(", "),
    },
    {
      header: "Used",
      right: true,
      cell: ({ used, held, maxUses }) => (
        <Stacked detail={held > 0 && `${formatCount(held)} more in open offers`}>
          {formatCount(used)}
          {maxUses && ` of ${formatCount(maxUses)}`}
        </Stacked>
      ),
    },
    { header: "Actions", right: true, cell: (code) => <Switch code={code} /> },
  ];
  return (
    <>
      <PageHeader
        title="Discount codes"
        actions={
          <DialogButton
            tone="primary"
            icon={Plus}
            unavailable={useDenial("plans:write")}
            dialog={(props) => <NewCodeDialog {...props} />}
          >
            New code
          </DialogButton>
        }
      />
      <Card
        title="Codes"
        description="The app passes a code with its request, or staff enter it in an offer. Switching a code off does not end the discounts already given."
        flush
      >
        <Loaded query={codes}>
          {(rows) =>
            rows.length === 0 ? (
              <Empty icon={Tag} title="No codes yet" />
            ) : (
              <Table label="Discount codes" columns={columns} rows={rows} keyOf={({ id }) => id} />
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
