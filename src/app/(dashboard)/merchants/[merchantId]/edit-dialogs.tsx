"use client";

import { useMutation } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, FormDialog } from "@/components/dialog";
import { TextArea, TextField, useSchemaForm } from "@/components/form";
import { BillingStartFields, ContactFields } from "@/components/merchant-fields";
import { billingDatesSchema, merchantDetailsSchema } from "@/domain/merchants/merchant";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import { isoDay } from "@/domain/time";

export function DetailsDialog({ onClose }: Closable) {
  const { id: merchantId, name, email, shopId, platform } = useMerchant();
  const form = useSchemaForm(merchantDetailsSchema, { name, email: email ?? "", shopId: shopId ?? "" });
  const update = useMutation(useApi().merchants.update.mutationOptions());
  return (
    <FormDialog
      title="Edit the details"
      submit="Save"
      form={form}
      onSubmit={(values) => update.mutateAsync({ ...values, merchantId })}
      onClose={onClose}
    >
      <TextField name="name" label="Name" />
      <ContactFields isDirect={isBilledDirectly({ platform })} />
    </FormDialog>
  );
}

export function BillingDatesDialog({ onClose }: Closable) {
  const { id: merchantId, billingStartsAt, trialEndsAt } = useMerchant();
  const form = useSchemaForm(billingDatesSchema, {
    startsOn: billingStartsAt ? isoDay(billingStartsAt) : "",
    trialEndsOn: trialEndsAt ? isoDay(trialEndsAt) : "",
  });
  const correct = useMutation(useApi().merchants.correctBillingDates.mutationOptions());
  return (
    <FormDialog
      title="Correct the billing dates"
      description="These dates decide which orders are billed and when each period begins. Changing them may change every invoice preview."
      submit="Correct the dates"
      form={form}
      onSubmit={(values) => correct.mutateAsync({ ...values, merchantId })}
      onClose={onClose}
    >
      <BillingStartFields trialHint="" />
      <TextArea name="reason" label="Reason" />
    </FormDialog>
  );
}
