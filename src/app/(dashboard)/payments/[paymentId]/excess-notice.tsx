"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { SelectField, TextArea, TextField, useSchemaForm } from "@/components/form";
import { newKey } from "@/components/new-key";
import { Consequences, Notice } from "@/components/notice";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial } from "@/components/signed-in";
import { formatMoney, money, toDecimal } from "@/domain/money";
import { OVERPAYMENT_OUTCOMES, overpaymentSchema } from "@/domain/payments/forms";
import type { PaymentView } from "@/server/books/payments";

function ExcessDialog({
  payment: { id, excess, currency, invoiceId },
  onClose,
}: Closable & { payment: PaymentView }) {
  const [key] = useState(newKey);
  const form = useSchemaForm(overpaymentSchema, {
    outcome: invoiceId ? "balance" : "refund",
    amount: toDecimal(money(excess, currency)),
  });
  const settle = useMutation(useApi().payments.settleOverpayment.mutationOptions());
  const effect =
    form.watch("outcome") === "balance"
      ? "The money pays the merchant's open invoices, and anything left goes toward their next invoice."
      : "Tallyhouse moves no money. This only records that you have sent the money back.";
  return (
    <FormDialog
      title="Money left over"
      submit="Record it"
      form={form}
      onSubmit={(values) => settle.mutateAsync({ id, key, ...values })}
      onClose={onClose}
    >
      <SelectField
        name="outcome"
        label="What becomes of it"
        options={invoiceId ? OVERPAYMENT_OUTCOMES : { refund: OVERPAYMENT_OUTCOMES.refund }}
      />
      <TextField name="amount" label={`Amount (${currency})`} inputMode="decimal" />
      <TextArea name="reason" label="Reason" hint="For a refund, give the bank's reference too." />
      <Consequences sentences={[effect, "This cannot be undone."]} />
    </FormDialog>
  );
}

export function ExcessNotice({ payment }: { payment: PaymentView }) {
  const { id, excess, currency, isLate, canAccept, orderName } = payment;
  const unavailable = useDenial("payments:record");
  const accept = useMutation(useApi().payments.acceptLate.mutationOptions());
  if (excess <= 0n) return null;
  return (
    <Notice
      tone="warn"
      action={
        <div className="flex gap-2">
          {canAccept && (
            <DialogButton
              unavailable={unavailable}
              dialog={(props) => (
                <ReasonDialog
                  {...props}
                  title="Accept the late payment?"
                  description={`Order ${orderName} is marked as paid at Shopify, which cannot be undone.`}
                  submit="Accept"
                  onSubmit={(reason) => accept.mutateAsync({ id, reason })}
                />
              )}
            >
              Accept it
            </DialogButton>
          )}
          <DialogButton
            unavailable={unavailable}
            dialog={(props) => <ExcessDialog {...props} payment={payment} />}
          >
            Decide
          </DialogButton>
        </div>
      }
    >
      {formatMoney(money(excess, currency))} is left over{isLate && ", and money came after the expiry"}. The
      money is kept until finance decides what to do with it.
    </Notice>
  );
}
