"use client";

import { useState } from "react";
import { useForm } from "react-hook-form";
import { toast } from "sonner";
import { type Closable, FormDialog } from "@/components/dialog";
import { FilePicker } from "@/components/file-picker";
import { SpellingFields } from "@/components/file-reading";
import { uploadFile } from "@/components/files";
import { FieldRow } from "@/components/form";
import { useUpload } from "@/components/use-upload";
import type { FileLocale } from "@/domain/file-options";
import { formatCount, plural } from "@/domain/text";

export function RateFileDialog({ onClose }: Closable) {
  const { picker, send } = useUpload();
  const [spelling, setSpelling] = useState<FileLocale>({});
  const submit = async () => {
    const { added, changed, unchanged } = await send((file) =>
      uploadFile("exchange-rates", { ...spelling, fileName: file.name }, file),
    );
    toast(
      `${plural(added, "rate")} added, ${formatCount(changed)} replaced, ${formatCount(unchanged)} unchanged.`,
    );
  };
  return (
    <FormDialog
      title="Import exchange rates"
      description="The file needs the columns Date, From, To and Rate, where 1 unit of From is worth Rate units of To. An imported rate replaces a stored rate for the same day. If one row is bad, the whole file is refused."
      submit="Import the rates"
      form={useForm()}
      onSubmit={submit}
      onClose={onClose}
    >
      <FilePicker label="Rates file" {...picker} />
      <FieldRow>
        <SpellingFields value={spelling} onChange={setSpelling} />
      </FieldRow>
    </FormDialog>
  );
}
