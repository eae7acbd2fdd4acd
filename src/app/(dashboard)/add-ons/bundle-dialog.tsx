"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { FormDialog } from "@/components/dialog";
import { FieldRow, SelectField, TextField, useSchemaForm } from "@/components/form";
import { ListField } from "@/components/list-fields";
import { Section } from "@/components/terms-fields";
import type { BundleDefinition } from "@/domain/add-ons/definitions";
import { BUNDLE_KINDS, bundleSchema } from "@/domain/add-ons/definitions";
import type { ListedAddOn, ListedBundle } from "@/server/accounts/add-ons";
import { NameFields, RuleFields } from "./shared-fields";

const BLANK: BundleDefinition = {
  ...{
    handle: "",
    name: "",
    description: "",
    currency: "USD",
    kind: "fixed",
    items: [],
    minCount: 1,
    maxCount: null,
  },
  pricing: { kind: "flat", amount: "" },
  steps: [],
  requires: [],
  excludes: [],
};

const PRICINGS = {
  flat: "A flat price",
  discount: "A discount on the sum",
  highest_free: "The dearest item is free",
};

export function BundleDialog({
  bundle,
  addOns,
  onClose,
}: Closable & { bundle?: ListedBundle; addOns: ListedAddOn[] }) {
  const [version] = useState(bundle?.version ?? 0);
  const form = useSchemaForm(bundleSchema, bundle ?? BLANK);
  const save = useMutation(useApi().addOns.saveBundle.mutationOptions());
  const [kind, pricing] = form.watch(["kind", "pricing.kind"]);
  const options = addOns.map(({ handle, name }): [string, string] => [handle, name]);
  const chooseKind = (chosen: string) => {
    form.setValue("steps", chosen === "progressive" ? [{ from: 2, percent: "10" }] : []);
    if (chosen === "progressive") form.setValue("pricing", { kind: "discount", percent: "0" });
  };
  return (
    <FormDialog
      wide
      title={bundle ? `Edit ${bundle.name}` : "New bundle"}
      submit="Save the bundle"
      form={form}
      onSubmit={(values) => save.mutateAsync({ bundle: values, version })}
      onClose={onClose}
    >
      <NameFields isNew={!bundle} />
      <Section title="Items">
        <FieldRow>
          <SelectField name="kind" label="Kind" options={BUNDLE_KINDS} onChange={chooseKind} />
          {kind !== "fixed" && <TextField name="minCount" label="Least items" count />}
          {kind !== "fixed" && (
            <TextField name="maxCount" label="Most items" placeholder="No limit" count="optional" />
          )}
        </FieldRow>
        <ListField name="items" noun="item" blank={{ addOn: addOns[0]?.handle, min: 0, max: 1 }}>
          {(row) => (
            <>
              <SelectField name={`${row}.addOn`} label="Add-on" options={options} />
              {kind !== "fixed" && <TextField name={`${row}.min`} label="Least" count />}
              <TextField name={`${row}.max`} label={kind === "fixed" ? "Quantity" : "Most"} count />
            </>
          )}
        </ListField>
      </Section>
      <Section title="Price">
        <FieldRow>
          <SelectField
            name="pricing.kind"
            label="Pricing"
            options={kind === "progressive" ? { discount: PRICINGS.discount } : PRICINGS}
          />
          {pricing === "flat" && (
            <TextField name="pricing.amount" label="Price" inputMode="decimal" placeholder="99.00" />
          )}
          {pricing === "discount" && (
            <TextField name="pricing.percent" label="Percent off" inputMode="decimal" />
          )}
          <TextField name="currency" label="Currency" maxLength={3} />
        </FieldRow>
        {kind === "progressive" && (
          <ListField name="steps" noun="step" blank={{ from: 3, percent: "" }}>
            {(row) => (
              <>
                <TextField name={`${row}.from`} label="From this many items" count />
                <TextField name={`${row}.percent`} label="Percent off" inputMode="decimal" />
              </>
            )}
          </ListField>
        )}
      </Section>
      <RuleFields addOns={addOns} />
    </FormDialog>
  );
}
