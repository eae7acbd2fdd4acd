"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { SelectField, TextArea, useSchemaForm } from "@/components/form";
import { Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { adjustmentMatchSchema } from "@/domain/credits/request";
import { formatMoney } from "@/domain/money";
import { formatDay } from "@/domain/time";
import type { UnclearAdjustment } from "@/server/books/refunds";

function MatchDialog({
  adjustment: { id, amount, createdAt, doubt, choices, partnerUrl },
  onClose,
}: Closable & { adjustment: UnclearAdjustment }) {
  const form = useSchemaForm(adjustmentMatchSchema, {});
  const match = useMutation(useApi().refunds.match.mutationOptions());
  return (
    <FormDialog
      wide
      title={`Match ${formatMoney(amount)}, given back on ${formatDay(createdAt)}`}
      description={
        <>
          {doubt}{" "}
          <a href={partnerUrl} target="_blank" rel="noreferrer" className="link">
            The Partner Dashboard
          </a>{" "}
          shows what this money was for. A match cannot be undone.
        </>
      }
      submit="Match"
      form={form}
      onSubmit={(values) => match.mutateAsync({ id, ...values })}
      onClose={onClose}
    >
      <SelectField name="verdict" label="It is" blank="Choose one" options={choices} />
      <TextArea name="reason" label="How you know" />
    </FormDialog>
  );
}

/** Notices for the adjustments that a person must match, for one merchant or for all. */
export function UnclearAdjustments({ merchantId }: { merchantId?: string }) {
  const { data = [] } = useQuery(useApi().refunds.unclear.queryOptions({ merchantId }));
  const denial = useDenial("credits:request");
  return data.map((adjustment) => (
    <Notice
      key={adjustment.id}
      tone="warn"
      action={
        <DialogButton
          unavailable={denial}
          dialog={(props) => <MatchDialog {...props} adjustment={adjustment} />}
        >
          Match
        </DialogButton>
      }
    >
      Shopify gave {formatMoney(adjustment.amount)} back to {adjustment.merchantName} on{" "}
      {formatDay(adjustment.createdAt)}. {adjustment.doubt}
    </Notice>
  ));
}
