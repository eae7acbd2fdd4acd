"use client";

import { useMutation, useQueryClient } from "@tanstack/react-query";
import { useState } from "react";
import { toast } from "sonner";
import { z } from "zod";
import { useApi } from "@/components/api";
import { type Closable, FormDialog } from "@/components/dialog";
import { TextField, useSchemaForm } from "@/components/form";
import { useHasScripts } from "@/components/has-scripts";
import { useDenial, useMe } from "@/components/signed-in";
import { countField } from "@/domain/fields";
import { formatDay } from "@/domain/time";

const schema = z.object({ days: countField(1, 400) });
const SWEEP_TAKES_MS = 4000;

function ClockDialog({ onClose }: Closable) {
  const queries = useQueryClient();
  const form = useSchemaForm(schema, { days: 30 });
  const move = useMutation(
    useApi().sandbox.moveClock.mutationOptions({
      onSuccess() {
        toast("The clock has moved. Renewals will appear as Tallyhouse syncs each shop.");
        setTimeout(() => queries.invalidateQueries(), SWEEP_TAKES_MS);
      },
    }),
  );
  return (
    <FormDialog
      title="Move the demo's clock"
      description="Tallyhouse and the sandbox move forward together: offers lapse, trials end and periods renew. The clock cannot be moved back."
      submit="Move the clock"
      form={form}
      onSubmit={move.mutateAsync}
      onClose={onClose}
    >
      <TextField name="days" label="Days forward" count />
    </FormDialog>
  );
}

export function DemoClock() {
  const [isOpen, setOpen] = useState(false);
  const hasScripts = useHasScripts();
  const canMove = !useDenial("sandbox:play");
  return (
    <>
      <span className="whitespace-nowrap">
        Today is {formatDay(useMe().now)}.{" "}
        {canMove && (
          <button
            type="button"
            disabled={!hasScripts}
            onClick={() => setOpen(true)}
            className="cursor-pointer font-medium underline underline-offset-2"
          >
            Move the clock
          </button>
        )}
      </span>
      {isOpen && <ClockDialog onClose={() => setOpen(false)} />}
    </>
  );
}
