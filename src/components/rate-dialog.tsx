"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import type { ComponentProps } from "react";
import { toast } from "sonner";
import {
  type ExchangeRate,
  exchangeRateSchema,
  isRateOutlier,
  MAX_RATE_AGE_DAYS,
} from "@/domain/exchange-rates";
import { formatDay, startOfDay } from "@/domain/time";
import { useApi } from "./api";
import type { Button } from "./button";
import { type Closable, DialogButton, FormDialog } from "./dialog";
import { FieldRow, TextField, useSchemaForm } from "./form";
import { Notice } from "./notice";
import { useDenial } from "./signed-in";

interface Starting {
  start: Partial<ExchangeRate>;
}

function useLatestRate(from = "", to = ""): ExchangeRate | undefined {
  const pair = `${from} ${to}`.toUpperCase();
  const { data } = useQuery(
    useApi().exchangeRates.list.queryOptions(
      { q: pair, sort: "day", desc: true },
      { enabled: pair.length === 7 },
    ),
  );
  return data?.rows.find((rate) => `${rate.from} ${rate.to}` === pair);
}

function RateDialog({ start, onClose }: Starting & Closable) {
  const form = useSchemaForm(exchangeRateSchema, start);
  const set = useMutation(
    useApi().exchangeRates.set.mutationOptions({
      onSuccess: ({ changed }) => toast(changed ? "The rate is replaced." : "The rate is stored."),
    }),
  );
  const { from, to, rate } = form.watch();
  const latest = useLatestRate(from, to);
  const isOdd = latest && isRateOutlier(rate, latest.rate);
  return (
    <FormDialog
      title="Set an exchange rate"
      description={`This rate converts every merchant's orders on that day, and on the next ${MAX_RATE_AGE_DAYS} days unless there is a later rate. It replaces any stored rate for the same day.`}
      submit={isOdd ? "Set it anyway" : "Set the rate"}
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
      {latest && (
        <Notice tone={isOdd ? "warn" : "info"}>
          {isOdd && "This is far from the latest stored rate, so check it. "}The latest rate is {latest.rate},
          from {formatDay(startOfDay(latest.day))}.
        </Notice>
      )}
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
