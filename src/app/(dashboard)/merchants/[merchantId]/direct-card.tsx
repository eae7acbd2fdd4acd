"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { TextArea, TextField, useSchemaForm } from "@/components/form";
import { invoiceHref } from "@/components/invoice-columns";
import { InvoiceStatusBadge } from "@/components/invoice-status-badge";
import { Card } from "@/components/layout";
import { Link } from "@/components/link";
import { Consequences } from "@/components/notice";
import { useDenial, useMe, useToday } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { Amount, Figures } from "@/components/values";
import { lastDayToPay, uncollectedAmount } from "@/domain/invoices/derived-values";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { billingEndSchema } from "@/domain/merchants/merchant";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { sum } from "@/domain/money";
import { formatDay, isoDay } from "@/domain/time";

function EndDialog({ renewsAt, onClose }: Closable & { renewsAt: Date | undefined }) {
  const { id: merchantId } = useMerchant();
  const today = useToday();
  const form = useSchemaForm(billingEndSchema, { endsOn: renewsAt ? isoDay(renewsAt) : today });
  const end = useMutation(useApi().merchants.endBilling.mutationOptions());
  return (
    <FormDialog
      danger
      title="End the plan?"
      submit="End the plan"
      form={form}
      onSubmit={(values) => end.mutateAsync({ merchantId, ...values })}
      onClose={onClose}
    >
      <TextField name="endsOn" label="First day without the plan (UTC)" type="date" />
      <Consequences
        sentences={[
          "From that day the gate refuses the merchant, and their orders are not charged a success fee.",
          "Days that were billed in advance and are not used are credited on the period's invoice.",
          "Open invoices stay due.",
        ]}
      />
      <TextArea name="reason" label="Reason" />
    </FormDialog>
  );
}

export function DirectCard() {
  const api = useApi();
  const { id: merchantId, platform, agreement, trialEndsAt, billingEndsAt } = useMerchant();
  const { now } = useMe();
  const denial = useDenial("terms:write");
  const open = useQuery(api.invoices.list.queryOptions({ merchantId, status: "owed" }));
  const periodEnd = useQuery(api.invoices.recentPeriods.queryOptions({ merchantId })).data?.at(-1)?.period
    .end;
  const dates = {
    ...(trialEndsAt && trialEndsAt > now && { "Trial ends": trialEndsAt }),
    ...(billingEndsAt
      ? { [billingEndsAt > now ? "Ends" : "Ended"]: billingEndsAt }
      : periodEnd && { "Next invoice": periodEnd }),
  };
  return (
    <Card
      title="Direct billing"
      description={`${PLATFORMS[platform]}. The merchant pays our invoices directly, including the base fee.`}
      actions={
        agreement && (
          <DialogButton
            unavailable={denial}
            dialog={(props) => <EndDialog {...props} renewsAt={periodEnd} />}
          >
            End the plan
          </DialogButton>
        )
      }
    >
      <Loaded query={open} lines={2}>
        {({ rows }) => (
          <>
            <Figures
              figures={{
                "To pay": rows[0] ? (
                  <Amount value={sum(rows.map(uncollectedAmount), rows[0].currency)} />
                ) : (
                  "Nothing"
                ),
                ...Object.fromEntries(Object.entries(dates).map(([label, time]) => [label, formatDay(time)])),
              }}
            />
            {rows.map((invoice) => (
              <p key={invoice.id}>
                <Link className="link" href={invoiceHref(invoice)}>
                  {invoiceName(invoice)}
                </Link>
                : <Amount value={uncollectedAmount(invoice)} /> by {formatDay(lastDayToPay(invoice))}{" "}
                <InvoiceStatusBadge invoice={invoice} />
              </p>
            ))}
          </>
        )}
      </Loaded>
    </Card>
  );
}
