"use client";

import { Copy } from "lucide-react";
import { toast } from "sonner";
import { Button } from "./button";
import { Labelled, type Labelling } from "./controls";

async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast("Copied.");
  } catch {
    toast("The browser did not allow copying. Select the text instead.");
  }
}

export function CopyField({
  value,
  multiline,
  ...labelling
}: Labelling & { value: string; multiline?: boolean }) {
  return (
    <Labelled {...labelling}>
      {(control) => (
        <div className="flex gap-2">
          {multiline ? (
            <textarea
              {...control}
              readOnly
              rows={3}
              value={value}
              className={`${control.className} field-sizing-content h-auto! py-1.5`}
            />
          ) : (
            <input {...control} readOnly value={value} onFocus={({ target }) => target.select()} />
          )}
          <Button icon={Copy} onClick={() => copy(value)}>
            Copy
          </Button>
        </div>
      )}
    </Labelled>
  );
}
