"use client";

import { useFormContext, useWatch } from "react-hook-form";
import { Checkbox } from "@/components/controls";
import { FieldRow, ListError, TextField } from "@/components/form";
import { Section } from "@/components/terms-fields";
import { privatePlanHandle } from "@/domain/app-pricing/private-plan";
import type { ListedAddOn } from "@/server/accounts/add-ons";

// The fields that the add-on form and the bundle form share.

export function NameFields({ isNew }: { isNew: boolean }) {
  const { setValue, getFieldState } = useFormContext();
  const suggestHandle = (name: string) =>
    isNew && !getFieldState("handle").isTouched && setValue("handle", privatePlanHandle(name));
  return (
    <>
      <FieldRow>
        <TextField
          name="name"
          label="Name"
          hint="The merchant reads this on their invoice."
          onInput={({ currentTarget }) => suggestHandle(currentTarget.value)}
        />
        <TextField
          name="handle"
          label="Handle"
          hint="The id that the app uses. It cannot be changed later."
          readOnly={!isNew}
        />
      </FieldRow>
      <TextField name="description" label="Description (optional)" />
    </>
  );
}

function AddOnChecks({
  name,
  legend,
  addOns,
}: {
  name: string;
  legend: string;
  addOns: readonly ListedAddOn[];
}) {
  const { setValue, clearErrors } = useFormContext();
  const chosen: string[] = useWatch({ name });
  const toggle = (handle: string) => {
    setValue(
      name,
      chosen.includes(handle) ? chosen.filter((other) => other !== handle) : [...chosen, handle],
    );
    clearErrors(name);
  };
  return (
    <fieldset>
      <legend className="mb-1 font-medium text-[13px]">{legend}</legend>
      <div className="flex flex-wrap gap-x-5">
        {addOns.map(({ handle, name: label }) => (
          <Checkbox
            key={handle}
            name={name}
            label={label}
            checked={chosen.includes(handle)}
            onChange={() => toggle(handle)}
          />
        ))}
      </div>
      <ListError name={name} />
    </fieldset>
  );
}

export function RuleFields({ addOns }: { addOns: readonly ListedAddOn[] }) {
  if (addOns.length === 0) return null;
  return (
    <Section title="Rules">
      <AddOnChecks name="requires" legend="Needs" addOns={addOns} />
      <AddOnChecks name="excludes" legend="Cannot be combined with" addOns={addOns} />
    </Section>
  );
}
