"use client";

import { useMutation } from "@tanstack/react-query";
import type { ComponentProps } from "react";
import { toast } from "sonner";
import { type ExchangeRate, exchangeRateSchema, RATE_SERVES_DAYS } from "@/domain/exchange-rates";
import { useApi } from "./api";
import type { Button } from "./button";
import { type Closable, DialogButton, FormDialog } from "./dialog";
import { FieldRow, TextField, useSchemaForm } from "./form";
import { useDenial } from "./signed-in";

interface Starting {
  start: Partial<ExchangeRate>;
}

function RateDialog({ start, onClose }: Starting & Closable) {
  const form = useSchemaForm(exchangeRateSchema, start);
  const set = useMutation(
    useApi().exchangeRates.set.mutationOptions({
      onSuccess: ({ changed }) => toast(changed ? "The rate is replaced." : "The rate is stored."),
    }),
  );
  const { from, to, rate } = form.watch();
  return (
    <FormDialog
      title="Set an exchange rate"
      description={`It converts every merchant's orders of its day, and of the next ${RATE_SERVES_DAYS} days unless they have a later rate. It replaces a rate for the same day.`}
      submit="Set the rate"
      form={form}
      onSubmit={set.mutateAsync}
      onClose={onClose}
    >
      <FieldRow>
        <TextField name="from" label="Order currency" maxLength={3} placeholder="EUR" />
        <TextField name="to" label="Plan currency" maxLength={3} placeholder="USD" />
      </FieldRow>
      <FieldRow>
        <TextField name="day" label="Day (UTC)" type="date" />
        <TextField
          name="rate"
          label="Rate"
          inputMode="decimal"
          autoFocus={Boolean(start.from)}
          hint={from && to && `1 ${from.toUpperCase()} = ${rate || "…"} ${to.toUpperCase()}`}
        />
      </FieldRow>
    </FormDialog>
  );
}

export function RateButton({ start, ...button }: Starting & ComponentProps<typeof Button>) {
  return (
    <DialogButton
      {...button}
      unavailable={useDenial("rates:write")}
      dialog={(props) => <RateDialog start={start} {...props} />}
    />
  );
}
