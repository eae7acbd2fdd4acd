"use client";

import type { ComponentProps } from "react";
import { reasonSchema } from "@/domain/invoices/review";
import { type ConfirmDialog, FormDialog } from "./dialog";
import { TextArea, useSchemaForm } from "./form";

/** A confirmation that asks why, for the history. */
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
      <TextArea name="reason" label="Reason" hint="It stays in the history for good, so name no shopper." />
    </FormDialog>
  );
}
