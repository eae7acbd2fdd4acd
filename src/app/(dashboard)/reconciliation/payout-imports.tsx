"use client";

import { useQuery } from "@tanstack/react-query";
import { FileUp } from "lucide-react";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { FilePicker } from "@/components/file-picker";
import { SpellingFields } from "@/components/file-reading";
import { uploadFile } from "@/components/files";
import { FieldRow, TextField } from "@/components/form";
import { Card } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Loaded, Progress } from "@/components/states";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { useUpload } from "@/components/use-upload";
import { Stacked, Time } from "@/components/values";
import type { FileLocale } from "@/domain/file-options";
import { formatCount, plural } from "@/domain/text";
import type { PayoutImport } from "@/server/platform/generated/client";

const COLUMNS: Column<PayoutImport>[] = [
  { header: "File", cell: ({ fileName }) => <span className="wrap-anywhere font-medium">{fileName}</span> },
  {
    header: "Imported",
    minor: true,
    cell: ({ createdAt, importedBy }) => (
      <Stacked detail={importedBy}>
        <Time value={createdAt} />
      </Stacked>
    ),
  },
  { header: "Last payout", cell: ({ lastPayoutAt }) => <Time value={lastPayoutAt} dayOnly /> },
  { header: "Rows", right: true, minor: true, cell: ({ rows }) => formatCount(rows) },
  { header: "New rows", right: true, cell: ({ added }) => formatCount(added) },
];

function PayoutsDialog({ onClose }: Closable) {
  const { picker, percent, send } = useUpload();
  const [spelling, setSpelling] = useState<FileLocale>({});
  const submit = async ({ app }: { app: string }) => {
    const { added, known, skipped } = await send((file, onProgress) =>
      uploadFile("payouts", { ...spelling, app, fileName: file.name }, file, onProgress),
    );
    toast(
      `${plural(added, "row")} added, ${formatCount(known)} known already, ${formatCount(skipped)} skipped as not for this app.`,
    );
  };
  return (
    <FormDialog
      title="Import payouts"
      description="Upload the export from Payouts in the Partner Dashboard. It may overlap earlier files. If one row is bad, the whole file is refused."
      submit="Import"
      form={useForm({ defaultValues: { app: "" } })}
      onSubmit={submit}
      onClose={onClose}
    >
      <FilePicker label="Payouts file" {...picker} />
      <TextField
        name="app"
        label="App title (optional)"
        hint="Fill this in only if the app's name in the file differs from its current name at Shopify."
      />
      <FieldRow>
        <SpellingFields value={spelling} onChange={setSpelling} />
      </FieldRow>
      {percent !== null && (
        <Progress label={percent < 100 ? "Uploading" : "Reading the file"} percent={percent} />
      )}
    </FormDialog>
  );
}

export function PayoutImports() {
  const imports = useQuery(useApi().reconciliation.payoutImports.queryOptions());
  return (
    <Card
      flush
      title="Payouts"
      description="Shopify has no API for payouts, so import them from the Partner Dashboard's export. The next run matches them to transactions."
      actions={
        <DialogButton
          icon={FileUp}
          unavailable={useDenial("reconciliation:close")}
          dialog={(props) => <PayoutsDialog {...props} />}
        >
          Import payouts
        </DialogButton>
      }
    >
      <Loaded query={imports} lines={2}>
        {(rows) =>
          rows.length > 0 && (
            <Table label="Payout imports" columns={COLUMNS} rows={rows} keyOf={({ id }) => id} />
          )
        }
      </Loaded>
    </Card>
  );
}
