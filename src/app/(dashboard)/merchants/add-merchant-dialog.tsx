"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useApi } from "@/components/api";
import { type Closable, FormDialog } from "@/components/dialog";
import { FieldRow, SelectField, TextField, useSchemaForm } from "@/components/form";
import { BillingStartFields, ContactFields, PlanField } from "@/components/merchant-fields";
import { useToday } from "@/components/signed-in";
import { newMerchantSchema } from "@/domain/merchants/merchant";
import { PLATFORMS } from "@/domain/merchants/platforms";

export function AddMerchantDialog({ onClose }: Closable) {
  const router = useRouter();
  const form = useSchemaForm(newMerchantSchema, {
    platform: "shopify",
    shopId: "",
    planId: "",
    startsOn: useToday(),
    trialEndsOn: "",
  });
  const add = useMutation(
    useApi().merchants.add.mutationOptions({ onSuccess: ({ id }) => router.push(`/merchants/${id}`) }),
  );
  const isDirect = form.watch("platform") !== "shopify";
  return (
    <FormDialog
      title="Add a merchant"
      description={
        isDirect
          ? "The merchant gets an invoice each month, which includes the base fee, and pays you directly."
          : "This records what the merchant has agreed to. It sends nothing to Shopify."
      }
      submit="Add the merchant"
      form={form}
      onSubmit={add.mutateAsync}
      onClose={onClose}
    >
      <TextField name="name" label="Name" />
      <FieldRow>
        <SelectField
          name="platform"
          label="Platform"
          options={PLATFORMS}
          onChange={() => form.setValue("shopId", "")}
        />
        <TextField
          name="domain"
          label="Shop domain"
          placeholder={isDirect ? "shop.example" : "example.myshopify.com"}
        />
      </FieldRow>{" "}
      <ContactFields isDirect={isDirect} /> <PlanField blank="No plan yet" isDirect={isDirect} />
      {form.watch("planId") && <BillingStartFields trialHint="Leave blank to use the plan's trial." />}
    </FormDialog>
  );
}
