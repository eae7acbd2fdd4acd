"use client";

import type { ComponentProps } from "react";
import { reasonSchema } from "@/domain/invoices/review";
import { type ConfirmDialog, FormDialog } from "./dialog";
import { TextArea, useSchemaForm } from "./form";

/** A confirmation dialog that asks for a reason, which goes into the audit log. */
export function ReasonDialog({
  onSubmit,
  ...dialog
}: Omit<ComponentProps<typeof ConfirmDialog>, "onSubmit"> & {
  onSubmit: (reason: string) => Promise<unknown>;
}) {
  return (
    <FormDialog
      {...dialog}
      form={useSchemaForm(reasonSchema, {})}
      onSubmit={({ reason }) => onSubmit(reason)}
    >
      <TextArea
        name="reason"
        label="Reason"
        hint="The audit log keeps this permanently, so do not name a shopper."
      />
    </FormDialog>
  );
}
