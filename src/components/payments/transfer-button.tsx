"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { FieldRow, TextField, useSchemaForm } from "@/components/form";
import { newKey } from "@/components/new-key";
import { Consequences } from "@/components/notice";
import { useDenial, useMe } from "@/components/signed-in";
import type { Money } from "@/domain/money";
import { amountProblem, coveredAmount, formatMoney, money, parseMoney, toDecimal } from "@/domain/money";
import { transferSchema } from "@/domain/payments/forms";
import { isoDay } from "@/domain/time";
import type { Payment } from "@/server/platform/generated/client";

function effectOf(
  { expected, received, currency, invoiceId, expiresAt }: Payment,
  amount: Money,
  now: Date,
): string {
  const rest = expected - received - amount.minor;
  if (expiresAt && expiresAt <= now)
    return "This payment has expired. The money is kept, and finance must decide what to do with any that came late.";
  if (rest > 0n)
    return `${formatMoney(money(rest, currency))} stays owed${invoiceId ? "" : ", and the order gets a note"}.`;
  const over = coveredAmount(-rest, amount.minor);
  return `${invoiceId ? "The invoice is paid" : "The order is marked as paid at Shopify, which cannot be undone"}.${over > 0n ? ` ${formatMoney(money(over, currency))} is left over, for you to decide on.` : ""}`;
}

function TransferDialog({ payment, onClose }: Closable & { payment: Payment }) {
  const { id, reference, expected, received, currency } = payment;
  const { now } = useMe();
  const [key] = useState(newKey);
  const form = useSchemaForm(transferSchema, {
    amount: received < expected ? toDecimal(money(expected - received, currency)) : "",
    receivedOn: isoDay(now),
  });
  const record = useMutation(useApi().payments.recordTransfer.mutationOptions());
  const typed = transferSchema.shape.amount.safeParse(form.watch("amount")).data;
  return (
    <FormDialog
      title={`Record a transfer for ${reference}`}
      submit="Record it"
      form={form}
      onSubmit={(values) => record.mutateAsync({ id, key, ...values })}
      onClose={onClose}
    >
      <FieldRow>
        <TextField name="amount" label={`Amount (${currency})`} inputMode="decimal" />
        <TextField name="receivedOn" label="Received on" type="date" />
      </FieldRow>
      <TextField
        name="bankReference"
        label="Bank reference"
        hint="The transfer's id on the bank statement. It keeps the transfer from being recorded twice."
      />
      {typed && !amountProblem(typed, currency) && (
        <Consequences sentences={[effectOf(payment, parseMoney(typed, currency), now)]} />
      )}
    </FormDialog>
  );
}

export function TransferButton({ payment }: { payment: Payment }) {
  return (
    <DialogButton
      tone={payment.received < payment.expected ? "primary" : "plain"}
      unavailable={useDenial("payments:record")}
      dialog={(props) => <TransferDialog {...props} payment={payment} />}
    >
      Record a transfer
    </DialogButton>
  );
}
