"use client";

import { useMutation } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { useApi } from "@/components/api";
import { CreditButton } from "@/components/credits/credit-dialog";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { TextArea, TextField, useSchemaForm } from "@/components/form";
import { periodText } from "@/components/invoice-columns";
import { Card } from "@/components/layout";
import { LineTable, type ShownLine } from "@/components/line-table";
import { newKey } from "@/components/new-key";
import { useDenial } from "@/components/signed-in";
import { TOAST_FAILURE } from "@/components/toast-failure";
import type { BilledLine } from "@/domain/invoices/compose-lines";
import { isBilled, isInReview } from "@/domain/invoices/lifecycle";
import { adjustmentSchema } from "@/domain/invoices/review";
import { money, parseMoney } from "@/domain/money";
import type { InvoiceView } from "@/server/books/invoices";

function LineDialog({ invoice: { id, currency }, onClose }: Closable & { invoice: InvoiceView }) {
  const [lineId] = useState(newKey);
  const form = useSchemaForm(adjustmentSchema, {});
  const add = useMutation(useApi().invoices.addLine.mutationOptions());
  return (
    <FormDialog
      title="Add a line"
      submit="Add the line"
      form={form}
      onSubmit={(values) => add.mutateAsync({ id, lineId, ...values })}
      onClose={onClose}
    >
      <TextField name="description" label="Description" hint="Printed on the invoice." />
      <TextField
        name="amount"
        label={`Amount (${currency})`}
        hint="Enter a negative amount to lower the invoice."
      />
      <TextArea name="reason" label="Reason" hint="Saved in the audit log. The merchant does not see it." />
    </FormDialog>
  );
}

export function InvoiceLines({
  invoice,
  onShowOrders,
}: {
  invoice: InvoiceView;
  onShowOrders: (reason: "charged" | null) => void;
}) {
  const { id, merchantId, lines, amount, inAdvance, currency, isInterim } = invoice;
  const router = useRouter();
  const denial = useDenial("invoices:review");
  const remove = useMutation(useApi().invoices.removeLine.mutationOptions(TOAST_FAILURE));

  const explain = ({ kind, settles }: BilledLine): ShownLine["explain"] => {
    const go = (hint: string, tab: string) => ({
      hint,
      show: () => router.push(`/merchants/${merchantId}/${tab}`),
    });
    if (kind === "balance" || kind === "billed_earlier" || kind === "withheld")
      return go("Show the other invoices", "billing");
    if (settles?.part === "base_fee" || settles?.part === "proration" || settles?.part === "add_on")
      return go("Show the terms behind it", "?topic=terms");
    if (settles?.part === "overage") return go("Show the usage behind it", "usage");
    return (
      settles && {
        hint: "Show the orders behind it",
        show: () => onShowOrders(kind === "correction" ? null : "charged"),
      }
    );
  };
  const detailOf = ({ detail, adjustmentId: lineId }: BilledLine) =>
    lineId && isInReview(invoice) && !denial ? (
      <button
        type="button"
        className="link cursor-pointer py-1"
        onClick={() => remove.mutate({ id, lineId })}
      >
        Remove this line
      </button>
    ) : (
      detail
    );

  return (
    <Card
      flush
      title={`${periodText(invoice)} (UTC)`}
      description={
        isInterim &&
        "This interim invoice bills part of a period. It was made before a change of plan, a cancellation or an erasure."
      }
      actions={
        isInReview(invoice) && (
          <DialogButton
            icon={Plus}
            unavailable={denial}
            dialog={(props) => <LineDialog {...props} invoice={invoice} />}
          >
            Add a line
          </DialogButton>
        )
      }
    >
      <LineTable
        isDirect={invoice.isDirect}
        lines={lines.map((line, position) => ({
          title: line.title,
          action: isBilled(invoice) && /^(?!-).*[1-9]/.test(line.amount ?? "") && (
            <CreditButton
              tone="quiet"
              aria-label={`Give back ${line.title}`}
              start={{ merchantId, source: { kind: "line", invoiceId: id, line: position } }}
            >
              Give back
            </CreditButton>
          ),
          detail: detailOf(line),
          amount: line.amount === null ? null : parseMoney(line.amount, line.currency),
          explain: explain(line),
        }))}
        totals={
          amount === null
            ? null
            : {
                total: money(amount + inAdvance, currency),
                inAdvance: money(inAdvance, currency),
                inArrears: money(amount, currency),
              }
        }
      />
    </Card>
  );
}
