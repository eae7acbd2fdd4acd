"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useApi } from "@/components/api";
import { type Closable, FormDialog } from "@/components/dialog";
import { TextField, useSchemaForm } from "@/components/form";
import { BillingStartFields, ContactFields, PlanField } from "@/components/merchant-fields";
import { useToday } from "@/components/signed-in";
import { newMerchantSchema } from "@/domain/merchant";

export function AddMerchantDialog({ onClose }: Closable) {
  const router = useRouter();
  const form = useSchemaForm(newMerchantSchema, { planId: "", startsOn: useToday(), trialEndsOn: "" });
  const add = useMutation(
    useApi().merchants.add.mutationOptions({ onSuccess: ({ id }) => router.push(`/merchants/${id}`) }),
  );
  return (
    <FormDialog
      title="Add a merchant"
      description="This records what they have agreed to. It sends nothing to Shopify."
      submit="Add the merchant"
      form={form}
      onSubmit={add.mutateAsync}
      onClose={onClose}
    >
      <TextField name="name" label="Name" />
      <TextField name="domain" label="Shop domain" placeholder="example.myshopify.com" />
      <ContactFields />
      <PlanField blank="No plan yet" />
      {form.watch("planId") && <BillingStartFields trialHint="Blank gives the plan's trial." />}
    </FormDialog>
  );
}
