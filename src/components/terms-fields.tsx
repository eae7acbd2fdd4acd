"use client";

import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { useFieldArray, useFormContext, useWatch } from "react-hook-form";
import type { Terms } from "@/domain/plans/terms";
import { AllowanceFields } from "./allowance-fields";
import { Button } from "./button";
import { Checkbox } from "./controls";
// Edits the `terms` of the enclosing form: a plan's, or the ones negotiated with a merchant.
import { FieldRow, ListError, SelectField, TextField } from "./form";
import { CommaField } from "./list-fields";

const NEW_ALLOWANCE: Terms["allowances"][number] = {
  meter: "",
  included: 0,
  trialLimit: 0,
  overage: { mode: "graduated", tiers: [{ upTo: null, unitPrice: "" }] },
};

export function Section({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div className="space-y-3 border-line border-t pt-4">
      <h3 className="font-semibold">{title}</h3>
      {children}
    </div>
  );
}

export function Optional({
  name,
  label,
  start,
  children,
}: {
  name: string;
  label: string;
  start: object;
  children: ReactNode;
}) {
  const { setValue, clearErrors } = useFormContext();
  const isOn = Boolean(useWatch({ name }));
  const toggle = () => {
    setValue(name, isOn ? null : start, { shouldDirty: true });
    clearErrors(name);
  };
  return (
    <>
      <Checkbox label={label} checked={isOn} onChange={toggle} />
      <ListError name={name} />
      {isOn && <FieldRow>{children}</FieldRow>}
    </>
  );
}

export function FeaturesField({ name }: { name: string }) {
  return (
    <CommaField
      name={name}
      label="Features"
      hint="The feature names that the app checks for, separated by commas."
      placeholder="referrals, analytics"
    />
  );
}

export function TermsFields({ trialHint, isDirect }: { trialHint?: string; isDirect?: boolean }) {
  const allowances = useFieldArray({ name: "terms.allowances" });
  return (
    <>
      <Section title="Price">
        <FieldRow>
          <TextField name="terms.baseFee" label="Base fee" inputMode="decimal" placeholder="59.00" />
          <TextField name="terms.currency" label="Currency" maxLength={3} />
          <SelectField
            name="terms.interval"
            label="Billed"
            options={{
              ...(isDirect ? { monthly: "Monthly" } : { thirty_days: "Every 30 days" }),
              annual: "Annually",
            }}
          />
          <TextField name="terms.trialDays" label="Trial days" hint={trialHint} count />
        </FieldRow>
      </Section>
      <Section title="Success fee">
        <Optional
          name="terms.successFee"
          label="Charge a share of referred new customers' first orders"
          start={{ rate: "", firstOrders: 3 }}
        >
          <TextField name="terms.successFee.rate" label="Rate (%)" inputMode="decimal" placeholder="3.5" />
          <TextField
            name="terms.successFee.firstOrders"
            label="First orders"
            hint="Counted over the customer's lifetime."
            count
          />
        </Optional>
      </Section>
      <Section title="Allowances">
        {allowances.fields.map(({ id }, index) => (
          <AllowanceFields
            key={id}
            name={`terms.allowances.${index}`}
            onRemove={() => allowances.remove(index)}
          />
        ))}
        <Button
          icon={Plus}
          unavailable={allowances.fields.length >= 20 ? "A plan has at most 20 meters." : undefined}
          onClick={() => allowances.append(NEW_ALLOWANCE)}
        >
          Add a meter
        </Button>
      </Section>
      <Section title={isDirect ? "Features" : "Cap and features"}>
        {" "}
        {!isDirect && (
          <Optional
            name="terms.cap"
            label="Cap what success fees and overage can cost in a period"
            start={{ amount: "", description: "Success fees and overage" }}
          >
            <TextField name="terms.cap.amount" label="Cap" inputMode="decimal" placeholder="500.00" />
            <TextField
              name="terms.cap.description"
              label="What the cap covers"
              hint="The merchant sees this text."
            />
          </Optional>
        )}{" "}
        <FeaturesField name="terms.features" />
      </Section>
    </>
  );
}
