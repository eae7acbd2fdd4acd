"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { toast } from "sonner";
import { groupBy } from "@/domain/collections";
import { COLLECTION_DELAY_MINUTES } from "@/domain/invoices/lifecycle";
import { formatMoney, money, sum } from "@/domain/money";
import { plural } from "@/domain/text";
import type { InvoiceRow } from "@/server/books/invoices";
import { useApi } from "./api";
import { type Closable, FormDialog, ResultDialog } from "./dialog";
import { periodText } from "./invoice-columns";
import { Consequences, Warnings } from "./notice";

function totalOf(invoices: readonly InvoiceRow[]): string {
  const amounts = invoices.flatMap(({ amount, currency }) =>
    amount && amount > 0n ? money(amount, currency) : [],
  );
  return [...groupBy(amounts, ({ currency }) => currency)]
    .map(([currency, own]) => formatMoney(sum(own, currency)))
    .join(" and ");
}

function consequencesOf(invoices: readonly InvoiceRow[]): string[] {
  const [charged, invoiced] = [false, true].map((wanted) =>
    totalOf(invoices.filter(({ isDirect }) => isDirect === wanted)),
  );
  return [
    "Each invoice gets its number, and its lines can no longer change.",
    charged &&
      `${charged} is charged through Shopify in ${COLLECTION_DELAY_MINUTES} minutes, as far as each cap allows. Until then an invoice can be voided.`,
    charged && "A charge cannot be taken back.",
    invoiced &&
      `${invoiced} becomes due from merchants who are billed directly. Nothing is sent until you e-mail the invoice.`,
    !charged && !invoiced && "There is nothing to charge.",
  ].flatMap((sentence) => sentence || []);
}

export function ApproveDialog({
  invoices,
  onDone,
  onClose,
}: Closable & { invoices: InvoiceRow[]; onDone?: () => void }) {
  // Keep the invoices as they were when the dialog opened. The server refuses any that has changed since.
  const [seen] = useState(invoices);
  const form = useForm();
  const approve = useMutation(useApi().invoices.approve.mutationOptions());
  const problems = (approve.data ?? []).flatMap(({ id, problem }) => {
    const invoice = seen.find((each) => each.id === id);
    return problem && invoice ? `${invoice.merchant.name}, ${periodText(invoice)}: ${problem}` : [];
  });
  if (problems.length > 0) {
    return (
      <ResultDialog
        title={`${plural(problems.length, "invoice")} not approved`}
        description={seen.length > problems.length && "The others are approved."}
        onClose={onClose}
      >
        <Warnings warnings={problems} />
      </ResultDialog>
    );
  }

  const submit = async () => {
    const results = await approve.mutateAsync({
      invoices: seen.map(({ id, fingerprint }) => ({ id, fingerprint })),
    });
    onDone?.();
    if (results.some(({ problem }) => problem)) return;
    toast(`Approved ${results.length === 1 ? results[0]?.name : plural(results.length, "invoice")}.`);
    onClose();
  };
  const flags = seen.flatMap(({ merchant, flags: own }) =>
    own.map(({ reason }) => `${merchant.name}: ${reason}`),
  );
  return (
    <FormDialog
      staysOpen
      title={`Approve ${plural(seen.length, "invoice")}?`}
      submit="Approve"
      form={form}
      onSubmit={submit}
      onClose={onClose}
    >
      <Warnings warnings={[...new Set(flags)]} />
      <Consequences sentences={consequencesOf(seen)} />
    </FormDialog>
  );
}
