"use client";

import { useMutation } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import type { Closable } from "@/components/dialog";
import { FormDialog } from "@/components/dialog";
import { FieldRow, SelectField, TextField, useSchemaForm } from "@/components/form";
import { CommaField } from "@/components/list-fields";
import { useKeyed } from "@/components/new-key";
import { Optional, Section } from "@/components/terms-fields";
import { ADJUSTMENTS } from "@/domain/store-billing/fields";
import type { NewSellingPlan } from "@/domain/store-billing/selling-plan";
import {
  BALANCE_TRIGGERS,
  CHECKOUT_CHARGES,
  DELIVERY_TRIGGERS,
  INVENTORY_RESERVE_OPTIONS,
  PLAN_CATEGORIES,
  sellingPlanSchema,
} from "@/domain/store-billing/selling-plan";

const BLANK: NewSellingPlan = {
  name: "",
  category: "pre_order",
  productIds: [],
  variantIds: [],
  pricing: null,
  delivery: { trigger: "unknown", on: "" },
  reserve: "on_fulfillment",
  checkout: { type: "percentage", value: "10" },
  balance: { trigger: "exact_time", on: "", days: null },
};

export function SellingPlanDialog({ onClose }: Closable) {
  const { id: merchantId } = useMerchant();
  const keyed = useKeyed();
  const create = useMutation(useApi().preOrders.createPlan.mutationOptions());
  const form = useSchemaForm(sellingPlanSchema, BLANK);
  const [delivery, balance] = form.watch(["delivery.trigger", "balance.trigger"]);
  const clearDueDate = () => {
    form.setValue("balance.on", "");
    form.setValue("balance.days", null);
  };

  return (
    <FormDialog
      wide
      title="New selling plan"
      description="As soon as you create this plan, shoppers can choose it for the products that you list."
      submit="Create the plan"
      form={form}
      onSubmit={(plan) => keyed((key) => create.mutateAsync({ merchantId, key, plan }))}
      onClose={onClose}
    >
      <FieldRow>
        <TextField name="name" label="Name" hint="The shopper reads this." />
        <SelectField name="category" label="Kind" options={PLAN_CATEGORIES} />
      </FieldRow>
      <FieldRow>
        <CommaField name="productIds" label="Product ids" placeholder="101, 102" />
        <CommaField name="variantIds" label="Single variants' ids" />
      </FieldRow>
      <Section title="Payment">
        <Optional name="pricing" label="At another price" start={{ type: "percentage", value: "" }}>
          <SelectField name="pricing.type" label="Change" options={ADJUSTMENTS} />
          <TextField name="pricing.value" label="Value" inputMode="decimal" />
        </Optional>
        <FieldRow>
          <SelectField name="checkout.type" label="At checkout" options={CHECKOUT_CHARGES} />
          <TextField
            name="checkout.value"
            label="Deposit"
            inputMode="decimal"
            hint="Enter 0 for no deposit."
          />
        </FieldRow>
        <FieldRow>
          <SelectField
            name="balance.trigger"
            label="The rest is due"
            options={BALANCE_TRIGGERS}
            onChange={clearDueDate}
          />
          {balance === "exact_time" && (
            <TextField name="balance.on" label="Due on" type="date" hint="At noon UTC." />
          )}
          {balance === "time_after_checkout" && (
            <TextField name="balance.days" label="Days after checkout" count="optional" />
          )}
        </FieldRow>
      </Section>
      <Section title="Delivery">
        <FieldRow>
          <SelectField
            name="delivery.trigger"
            label="Delivered"
            options={DELIVERY_TRIGGERS}
            onChange={() => form.setValue("delivery.on", "")}
          />
          {delivery === "exact_time" && <TextField name="delivery.on" label="Delivered on" type="date" />}
          <SelectField name="reserve" label="Stock is taken" options={INVENTORY_RESERVE_OPTIONS} />
        </FieldRow>
      </Section>
    </FormDialog>
  );
}
