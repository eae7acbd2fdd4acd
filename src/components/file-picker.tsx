"use client";

import clsx from "clsx";
import { FileSpreadsheet, Upload } from "lucide-react";
import { MAX_TEXT_FILE_BYTES, MAX_WORKBOOK_BYTES } from "@/domain/file-options";

export function formatBytes(bytes: number): string {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} kB` : `${Math.round(bytes / 2 ** 20)} MB`;
}

/** A box for choosing a file. The input covers the whole box, so that the browser's own drag and drop works. */
export function FilePicker({
  label,
  file,
  error,
  onPick,
}: {
  label: string;
  file: File | null;
  error?: string | null;
  onPick: (file: File) => void;
}) {
  const Icon = file ? FileSpreadsheet : Upload;
  return (
    <div>
      <div
        className={clsx(
          "relative flex items-center gap-3 rounded-lg border border-dashed p-4 outline-accent hover:bg-canvas has-focus-visible:outline-2",
          error ? "border-bad" : "border-line-strong",
        )}
      >
        <Icon aria-hidden className="size-9 shrink-0 rounded-lg bg-accent-soft p-2 text-accent" />
        <div className="min-w-0">
          <p className="truncate font-medium">{file ? file.name : "Choose a file, or drop it here"}</p>
          <p className="text-muted text-xs">
            {file
              ? `${formatBytes(file.size)} · choose another`
              : `CSV or TSV up to ${formatBytes(MAX_TEXT_FILE_BYTES)}, or XLSX up to ${formatBytes(MAX_WORKBOOK_BYTES)}`}
          </p>
        </div>
        <input
          type="file"
          aria-label={label}
          accept=".csv,.tsv,.txt,.xlsx"
          className="absolute inset-0 size-full cursor-pointer opacity-0"
          onChange={({ target }) => {
            if (target.files?.[0]) onPick(target.files[0]);
            // Clear the input, or choosing the same file again after fixing it would fire no change event.
            target.value = "";
          }}
        />
      </div>
      {error && (
        <p role="alert" className="mt-1 text-bad text-xs">
          {error}
        </p>
      )}
    </div>
  );
}
