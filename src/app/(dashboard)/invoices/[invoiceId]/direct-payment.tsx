"use client";

import { useMutation } from "@tanstack/react-query";
import { Mail } from "lucide-react";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { Card } from "@/components/layout";
import { Link } from "@/components/link";
import { newKey } from "@/components/new-key";
import { PaymentBadges, paymentHref } from "@/components/payments/payment-columns";
import { TransferButton } from "@/components/payments/transfer-button";
import { useDenial } from "@/components/signed-in";
import { Amount, Facts, Time } from "@/components/values";
import { lastDayToPay, uncollectedAmount } from "@/domain/invoices/derived-values";
import { isAwaitingCollection, isBilled } from "@/domain/invoices/lifecycle";
import { money } from "@/domain/money";
import { formatDay } from "@/domain/time";
import type { InvoiceView } from "@/server/books/invoices";

// The parts of an invoice's page that only a direct invoice has.

type Direct = NonNullable<InvoiceView["direct"]>;

function MailDialog({ id, direct: { email, howToPay }, onClose }: Closable & { id: string; direct: Direct }) {
  const [key] = useState(newKey);
  const mail = useMutation(
    useApi().invoices.mail.mutationOptions({
      onSuccess: () => toast("The e-mail is on its way. You can follow it under Deliveries."),
    }),
  );
  return (
    <FormDialog
      title="E-mail this invoice?"
      description={`The PDF goes to ${email}, with this text.`}
      submit="Send"
      form={useForm()}
      onSubmit={() => mail.mutateAsync({ id, key })}
      onClose={onClose}
    >
      <p className="whitespace-pre-wrap rounded-lg bg-canvas p-3">{howToPay.join("\n\n")}</p>
    </FormDialog>
  );
}

export function DirectActions({ invoice }: { invoice: InvoiceView }) {
  const { id, direct, payment } = invoice;
  const denial = useDenial("invoices:send");
  if (!direct || !isBilled(invoice)) return null;
  return (
    <>
      <DialogButton
        icon={Mail}
        unavailable={denial ?? direct.whyNotMailed ?? undefined}
        dialog={(props) => <MailDialog {...props} id={id} direct={direct} />}
      >
        E-mail
      </DialogButton>
      {payment && isAwaitingCollection(invoice) && <TransferButton payment={payment} />}
    </>
  );
}

export function PaymentCard({ invoice }: { invoice: InvoiceView }) {
  const { payment, direct, collected, carried, currency, status, approvedBy, approvedAt } = invoice;
  if (!payment) return null;
  const shown = (minor: bigint) => <Amount value={money(minor, currency)} />;
  return (
    <Card title="Payment" actions={<PaymentBadges payment={payment} />}>
      <Facts
        facts={{
          Approved: (
            <>
              {approvedBy}, <Time value={approvedAt} />
            </>
          ),
          Due: formatDay(lastDayToPay(invoice)),
          Paid: (
            <Link className="link" href={paymentHref(payment)}>
              {shown(collected)}
            </Link>
          ),
          ...(carried > 0n && { "By balance": shown(carried) }),
          ...(payment.excess > 0n && { "Left over": shown(payment.excess) }),
          ...(status !== "void" && {
            [status === "written_off" ? "Written off" : "To pay"]: (
              <Amount value={uncollectedAmount(invoice)} />
            ),
          }),
        }}
      />
      {isAwaitingCollection(invoice) && (
        <p className="whitespace-pre-wrap text-muted text-xs">{direct?.howToPay.join("\n\n")}</p>
      )}
    </Card>
  );
}
