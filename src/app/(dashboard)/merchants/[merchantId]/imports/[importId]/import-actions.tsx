"use client";

import { useMutation } from "@tanstack/react-query";
import { Undo2 } from "lucide-react";
import { useForm } from "react-hook-form";
import { useApi } from "@/components/api";
import { Checkbox } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, ConfirmDialog, DialogButton, FormDialog } from "@/components/dialog";
import { useDenial } from "@/components/signed-in";
import { type ImportStep, importStatusAfter } from "@/domain/orders/import-lifecycle";
import { formatCount, plural } from "@/domain/text";
import type { ImportSummary, ImportView } from "@/server/metering/imports";

function ConfirmImportDialog({
  orderImport: { id: importId, checks },
  summary,
  onClose,
}: Closable & { orderImport: ImportView; summary: ImportSummary }) {
  const form = useForm({ defaultValues: { leaveOutRejected: false } });
  const confirm = useMutation(useApi().imports.confirm.mutationOptions());
  const refusal = form.formState.errors.leaveOutRejected?.message;
  return (
    <FormDialog
      title={`Import for ${useMerchant().name}?`}
      description={`This adds ${plural(summary.added, "order")} and changes ${formatCount(summary.changed)}. The orders count toward success fees at once. Nobody is charged now, and you can undo the import until its orders are invoiced.`}
      submit="Import"
      form={form}
      onSubmit={({ leaveOutRejected }) => confirm.mutateAsync({ importId, checks, leaveOutRejected })}
      onClose={onClose}
    >
      {summary.rejected > 0 && (
        <Checkbox
          label={`Leave out the ${plural(summary.rejected, "rejected row")}`}
          {...form.register("leaveOutRejected")}
        />
      )}
      {refusal && (
        <p role="alert" className="text-bad text-xs">
          {refusal}
        </p>
      )}
    </FormDialog>
  );
}

/** The buttons for the steps that the import's status allows. */
export function ImportActions({ orderImport, isEdited }: { orderImport: ImportView; isEdited: boolean }) {
  const { id: importId, status, summary, invoicedAt } = orderImport;
  const api = useApi();
  const discard = useMutation(api.imports.discard.mutationOptions());
  const undo = useMutation(api.imports.undo.mutationOptions());
  const denial = useDenial("orders:import");
  const allows = (step: ImportStep) => importStatusAfter(status, step) !== null;

  return (
    <>
      {allows("discard") && (
        <DialogButton
          unavailable={denial}
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              title="Discard this file?"
              description="The upload is deleted, and no order changes."
              submit="Discard"
              onSubmit={() => discard.mutateAsync({ importId })}
            />
          )}
        >
          Discard
        </DialogButton>
      )}
      {allows("confirm") && summary && (
        <DialogButton
          tone="primary"
          unavailable={
            denial ??
            (isEdited
              ? "You have changed how the file is read. Check it again first."
              : summary.added + summary.changed === 0
                ? "This file adds and changes nothing."
                : undefined)
          }
          dialog={(props) => <ConfirmImportDialog {...props} orderImport={orderImport} summary={summary} />}
        >
          Import {plural(summary.added + summary.changed, "order")}
        </DialogButton>
      )}
      {allows("undo") && (
        <DialogButton
          icon={Undo2}
          unavailable={denial ?? (invoicedAt ? "Orders from this import have been invoiced." : undefined)}
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              danger
              title="Undo this import?"
              description="Orders that came only from this file are removed, and the file's changes to other orders are reverted. Orders that are also in another import stay. To redo the import, upload the file again."
              submit="Undo the import"
              onSubmit={() => undo.mutateAsync({ importId })}
            />
          )}
        >
          Undo
        </DialogButton>
      )}
    </>
  );
}
