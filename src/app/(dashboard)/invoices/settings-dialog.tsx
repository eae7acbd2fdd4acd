"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Plus, X } from "lucide-react";
import { useFieldArray } from "react-hook-form";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { FieldRow, TextArea, TextField, useSchemaForm } from "@/components/form";
import { Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { type InvoiceSettings, invoiceSettingsSchema } from "@/domain/invoices/review";

function SettingsDialog({ settings, onClose }: Closable & { settings: InvoiceSettings }) {
  const form = useSchemaForm(invoiceSettingsSchema, settings);
  const limits = useFieldArray({ control: form.control, name: "autoApproveBelow" });
  const save = useMutation(useApi().invoices.saveSettings.mutationOptions());
  const { autoApproveBelow: error } = form.formState.errors;
  const problem = error?.root?.message ?? error?.message;
  return (
    <FormDialog
      title="Invoice settings"
      description="The company's details are printed on each invoice that is approved from now on."
      submit="Save"
      form={form}
      onSubmit={save.mutateAsync}
      onClose={onClose}
    >
      <TextField name="company.name" label="Company" />
      <TextArea name="company.address" label="Address" />
      <FieldRow>
        <TextField name="company.taxId" label="Tax id" />
        <TextField name="company.email" label="Billing e-mail" />
      </FieldRow>
      <h3 className="border-line border-t pt-3 font-medium">Direct invoices</h3>
      <TextField name="payment.days" label="Days to pay" count />
      <TextArea
        name="payment.instructions"
        label="Payment instructions"
        hint="Printed on every open invoice, including those already approved."
      />
      <div className="border-line border-t pt-3">
        {" "}
        <h3 className="font-medium">Automatic approval</h3>
        <p className="text-muted">
          {limits.fields.length === 0
            ? "Off. Every invoice waits for a person."
            : "Tallyhouse approves and charges a draft by itself if it has no flag and is below the limit for its currency."}
        </p>
      </div>
      {limits.fields.map(({ id }, index) => (
        <div key={id} className="grid grid-cols-[1fr_1fr_auto] items-start gap-3">
          <TextField name={`autoApproveBelow.${index}.amount`} label="Below" inputMode="decimal" />
          <TextField name={`autoApproveBelow.${index}.currency`} label="Currency" maxLength={3} />
          <div className="pt-6">
            <Button
              tone="quiet"
              icon={X}
              aria-label="Remove the limit"
              onClick={() => limits.remove(index)}
            />
          </div>
        </div>
      ))}
      {problem && <Notice tone="bad">{problem}</Notice>}
      <Button icon={Plus} onClick={() => limits.append({ amount: "", currency: "USD" })}>
        Add a limit
      </Button>
    </FormDialog>
  );
}

export function SettingsButton() {
  const denial = useDenial("invoices:review");
  const { data, isLoading } = useQuery(
    useApi().invoices.settings.queryOptions(undefined, { enabled: !denial }),
  );
  return (
    <DialogButton
      busy={isLoading}
      unavailable={denial ?? (data || isLoading ? undefined : "The settings could not be loaded.")}
      dialog={(props) => data && <SettingsDialog {...props} settings={data} />}
    >
      Settings
    </DialogButton>
  );
}
