"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { TextArea, TextField, useSchemaForm } from "@/components/form";
import { Card } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { Amount, Stacked, Time } from "@/components/values";
import { formatMoney, money } from "@/domain/money";
import { describeEvent } from "@/domain/payments/describe-event";
import { eventMatchSchema } from "@/domain/payments/forms";
import type { UnmatchedEvent } from "@/server/books/payments";

function MatchDialog({ event, onClose }: Closable & { event: UnmatchedEvent }) {
  const { id, problem, fits } = event;
  const form = useSchemaForm(eventMatchSchema, { reference: "" });
  const match = useMutation(useApi().payments.match.mutationOptions());
  const typed = form.watch("reference").trim().toUpperCase();
  const { data } = useQuery(useApi().payments.list.queryOptions({ q: typed }, { enabled: typed.length > 4 }));
  const chosen = data?.rows.find(({ reference }) => reference === typed);
  return (
    <FormDialog
      title="Which payment is this for?"
      description={`${describeEvent(event)}. ${problem}`}
      submit={typed ? "Count it" : "Set it aside"}
      form={form}
      onSubmit={(values) => match.mutateAsync({ id, ...values })}
      onClose={onClose}
    >
      <TextField
        name="reference"
        label="Payment reference"
        placeholder="INV-000042"
        hint={
          chosen
            ? `${chosen.merchant.name} has paid ${formatMoney(money(chosen.received, chosen.currency))} of ${formatMoney(money(chosen.expected, chosen.currency))}.`
            : "Leave this blank if the money is not ours, or if you have sent it back."
        }
      />
      {fits.length > 0 && (
        <div className="flex flex-wrap items-center gap-2">
          <span className="text-muted">Payments that lack exactly this amount:</span>
          {fits.map(({ reference, merchantName }) => (
            <Button key={reference} onClick={() => form.setValue("reference", reference)}>
              {reference}, {merchantName}
            </Button>
          ))}
        </div>
      )}
      <TextArea name="reason" label="Reason" />
    </FormDialog>
  );
}

export function UnmatchedEvents() {
  const query = useQuery(useApi().payments.unmatched.queryOptions());
  const denial = useDenial("payments:record");
  if (!query.error && !query.data?.length) return null;
  const columns: Column<UnmatchedEvent>[] = [
    {
      header: "Reference given",
      cell: ({ reference, problem }) => <Stacked detail={problem}>{reference}</Stacked>,
    },
    { header: "Time", minor: true, cell: ({ occurredAt }) => <Time value={occurredAt} /> },
    {
      header: "Amount",
      right: true,
      cell: ({ amount, currency, type }) =>
        amount && currency ? <Amount value={money(amount, currency)} /> : type,
    },
    {
      header: "Actions",
      right: true,
      cell: (event) => (
        <DialogButton unavailable={denial} dialog={(props) => <MatchDialog {...props} event={event} />}>
          Match
        </DialogButton>
      ),
    },
  ];
  return (
    <Card
      title="To match"
      description="The provider reported these events, but they fit no payment. Match each to a payment, or set it aside."
      flush
    >
      <Loaded query={query}>
        {(rows) => <Table label="Events to match" columns={columns} rows={rows} keyOf={({ id }) => id} />}
      </Loaded>
    </Card>
  );
}
