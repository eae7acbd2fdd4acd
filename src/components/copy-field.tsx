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

export function CopyField({ value, ...labelling }: Labelling & { value: string }) {
  return (
    <Labelled {...labelling}>
      {(control) => (
        <div className="flex gap-2">
          <input {...control} readOnly value={value} onFocus={({ target }) => target.select()} />
          <Button icon={Copy} onClick={() => copy(value)}>
            Copy
          </Button>
        </div>
      )}
    </Labelled>
  );
}
