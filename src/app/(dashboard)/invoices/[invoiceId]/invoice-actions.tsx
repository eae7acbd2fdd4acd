"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import { ApproveDialog } from "@/components/approve-dialog";
import { Button, DownloadLink } from "@/components/button";
import { type Closable, ConfirmDialog, DialogButton, FormDialog } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { CheckField, TextArea, useSchemaForm } from "@/components/form";
import { Consequences } from "@/components/notice";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial } from "@/components/signed-in";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { type InvoiceStep, invoiceStatusAfter } from "@/domain/invoices/lifecycle";
import { voidSchema } from "@/domain/invoices/review";
import { formatMoney } from "@/domain/money";
import type { InvoiceView } from "@/server/books/invoices";
import { DirectActions } from "./direct-payment";

function VoidDialog({ invoice: { id, number, isInterim }, onClose }: Closable & { invoice: InvoiceView }) {
  const form = useSchemaForm(voidSchema, { redraft: number !== null });
  const voidIt = useMutation(useApi().invoices.void.mutationOptions());
  const outcome = isInterim
    ? "The amounts on this interim invoice move to the invoice for the whole period."
    : form.watch("redraft")
      ? "A new draft replaces this invoice."
      : "The period is waived: none of its fees or overage is ever billed, late ones included.";
  return (
    <FormDialog
      danger
      title="Void this invoice?"
      submit="Void"
      form={form}
      onSubmit={(values) => voidIt.mutateAsync({ id, ...values })}
      onClose={onClose}
    >
      {!isInterim && <CheckField name="redraft" label="Draft the period again" />}
      <Consequences sentences={[outcome, "This cannot be undone."]} />
      <TextArea name="reason" label="Reason" />
    </FormDialog>
  );
}

function describeCollection({ collection }: InvoiceView): string {
  if (collection?.by === "usage" || collection?.by === "event")
    return `${formatMoney(collection.price)} is added to the merchant's Shopify bill. A charge cannot be taken back.`;
  if (collection?.by === "one_time")
    return `You get a link for a one-time charge of ${formatMoney(collection.price)}, which the merchant must approve.`;
  const obstacle = (collection?.by === "waiting" && collection.obstacle) || "";
  return `${obstacle} Tallyhouse checks with Shopify again, and charges as much as Shopify accepts now. A charge cannot be taken back.`.trim();
}

export function InvoiceActions({ invoice }: { invoice: InvoiceView }) {
  const { id, status, amount } = invoice;
  const { invoices } = useApi();
  const unavailable = useDenial("invoices:review");
  const hold = useMutation(invoices.hold.mutationOptions());
  const release = useMutation(invoices.release.mutationOptions(TOAST_FAILURE));
  const collect = useMutation(
    invoices.collect.mutationOptions({
      onSuccess: ({ obstacle }) => obstacle && toast(`The invoice was not collected in full. ${obstacle}`),
    }),
  );
  const writeOff = useMutation(invoices.writeOff.mutationOptions());
  // The dialog's state lives here because the Approve button disappears once the invoice is approved.
  const [isApproving, setApproving] = useState(false);
  const can = (step: InvoiceStep) => invoiceStatusAfter(status, step) !== null;
  const left = formatMoney(uncollectedAmount(invoice));
  return (
    <>
      <DownloadLink href={downloadUrl("invoice.pdf", { id })}>PDF</DownloadLink>
      <DownloadLink href={downloadUrl("invoice.csv", { id })}>CSV</DownloadLink>
      {can("void") && (
        <DialogButton
          unavailable={unavailable}
          dialog={(props) => <VoidDialog {...props} invoice={invoice} />}
        >
          Void
        </DialogButton>
      )}
      {can("write_off") && (
        <DialogButton
          unavailable={unavailable}
          dialog={(props) => (
            <ReasonDialog
              {...props}
              danger
              title={`Write off ${left}?`}
              description="Tallyhouse will never collect this amount. This cannot be undone."
              submit="Write off"
              onSubmit={(reason) => writeOff.mutateAsync({ id, reason })}
            />
          )}
        >
          Write off
        </DialogButton>
      )}
      {can("hold") && (
        <DialogButton
          unavailable={unavailable}
          dialog={(props) => (
            <ReasonDialog
              {...props}
              title="Hold this invoice?"
              description="The invoice cannot be approved until you release it, not even by a change of plan or a cancellation."
              submit="Hold"
              onSubmit={(reason) => hold.mutateAsync({ id, reason })}
            />
          )}
        >
          Hold
        </DialogButton>
      )}
      {can("release") && (
        <Button
          tone="primary"
          unavailable={unavailable}
          busy={release.isPending}
          onClick={() => release.mutate({ id })}
        >
          Release
        </Button>
      )}
      <DirectActions invoice={invoice} />
      {can("collect") && !invoice.isDirect && (
        <DialogButton
          tone="primary"
          unavailable={unavailable}
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              title="Collect now?"
              description={describeCollection(invoice)}
              submit="Collect"
              onSubmit={() => collect.mutateAsync({ id })}
            />
          )}
        >
          Collect now
        </DialogButton>
      )}
      {can("approve") && (
        <Button
          tone="primary"
          aria-haspopup="dialog"
          unavailable={unavailable ?? (amount === null ? "Add the missing exchange rate first." : undefined)}
          onClick={() => setApproving(true)}
        >
          Approve
        </Button>
      )}
      {isApproving && <ApproveDialog invoices={[invoice]} onClose={() => setApproving(false)} />}
    </>
  );
}
