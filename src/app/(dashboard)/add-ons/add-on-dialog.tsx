"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { FormDialog } from "@/components/dialog";
import { FieldRow, SelectField, TextField, useSchemaForm } from "@/components/form";
import { ListField } from "@/components/list-fields";
import { FeaturesField, Section } from "@/components/terms-fields";
import type { AddOnDefinition } from "@/domain/add-ons/definitions";
import { addOnSchema, isRecurringAddOn, LICENCES } from "@/domain/add-ons/definitions";
import type { ListedAddOn } from "@/server/accounts/add-ons";
import { NameFields, RuleFields } from "./shared-fields";

const BLANK: AddOnDefinition = {
  handle: "",
  name: "",
  description: "",
  price: "",
  currency: "USD",
  licence: "subscription",
  ...{
    expiresAfterDays: null,
    features: [],
    limits: [],
    minQuantity: 1,
    maxQuantity: 1,
    stock: null,
    requires: [],
    excludes: [],
  },
};

export function AddOnDialog({
  addOn,
  addOns,
  onClose,
}: Closable & { addOn?: ListedAddOn; addOns: ListedAddOn[] }) {
  const [version] = useState(addOn?.version ?? 0);
  const form = useSchemaForm(addOnSchema, addOn ?? BLANK);
  const save = useMutation(useApi().addOns.save.mutationOptions());
  const [licence, expiresAfterDays] = form.watch(["licence", "expiresAfterDays"]);
  return (
    <FormDialog
      wide
      title={addOn ? `Edit ${addOn.name}` : "New add-on"}
      description={
        addOn && "Merchants who already have this add-on keep their own copy until their plan next changes."
      }
      submit="Save the add-on"
      form={form}
      onSubmit={(values) => save.mutateAsync({ addOn: values, version })}
      onClose={onClose}
    >
      <NameFields isNew={!addOn} />
      <Section title="Price">
        <FieldRow>
          <TextField name="price" label="Price" inputMode="decimal" placeholder="20.00" />
          <TextField name="currency" label="Currency" maxLength={3} />
          <SelectField name="licence" label="Licence" options={LICENCES} />
          <TextField
            name="expiresAfterDays"
            label="Expires after (days)"
            placeholder="Never"
            count="optional"
          />
        </FieldRow>
        <p className="text-muted">
          {isRecurringAddOn({ licence, expiresAfterDays })
            ? "This is the price for a month. It is added to the base fee (twelve times on an annual plan), and the add-on ends with the plan."
            : "The merchant pays this once, on their next invoice, and keeps the add-on when their plan changes."}
        </p>
      </Section>
      <Section title="What it gives">
        <FeaturesField name="features" />
        <ListField name="limits" noun="limit" blank={{ name: "", units: 1 }}>
          {(row) => (
            <>
              <TextField
                name={`${row}.name`}
                label="Limit"
                hint="Enter a meter's name to raise that meter's allowance."
              />
              <TextField name={`${row}.units`} label="Units for each one" count />
            </>
          )}
        </ListField>
      </Section>
      <Section title="Quantity">
        <FieldRow>
          <TextField name="minQuantity" label="Least for a merchant" count />
          <TextField name="maxQuantity" label="Most for a merchant" count />
          <TextField name="stock" label="Stock" placeholder="No limit" count="optional" />
        </FieldRow>
      </Section>
      <RuleFields addOns={addOns.filter(({ handle }) => handle !== addOn?.handle)} />
    </FormDialog>
  );
}
