"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useWatch } from "react-hook-form";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import type { Closable } from "@/components/dialog";
import { FormDialog } from "@/components/dialog";
import { CheckField, FieldRow, SelectField, TextField, useSchemaForm } from "@/components/form";
import { ListField } from "@/components/list-fields";
import { useKeyed } from "@/components/new-key";
import { Consequences } from "@/components/notice";
import { useToday } from "@/components/signed-in";
import { Optional, Section } from "@/components/terms-fields";
import type { NewContract } from "@/domain/store-billing/contract";
import { describeNewContract, FREQUENCY_UNITS, newContractSchema } from "@/domain/store-billing/contract";
import { ADJUSTMENTS } from "@/domain/store-billing/fields";
import { BILLERS } from "@/domain/store-billing/settings";
import { useStore } from "./use-store";

const BLANK_LINE = { variantId: "", quantity: 1, price: "", sellingPlanId: "", priceChanges: [] };
const MONTHLY = { interval: "month", count: 1 } as const;

function FrequencyFields({ name, label }: { name: string; label: string }) {
  return (
    <>
      <TextField name={`${name}.count`} label={label} count />
      <SelectField name={`${name}.interval`} label="Unit" options={FREQUENCY_UNITS} />
    </>
  );
}

function LineFields() {
  return (
    <ListField
      name="lines"
      noun="line"
      blank={BLANK_LINE}
      below={(line) => (
        <ListField
          name={`${line}.priceChanges`}
          noun="price change"
          blank={{ afterCycle: 3, type: "percentage", value: "" }}
        >
          {(row) => (
            <>
              <TextField name={`${row}.afterCycle`} label="After cycle" count />
              <SelectField name={`${row}.type`} label="Change" options={ADJUSTMENTS} />
              <TextField name={`${row}.value`} label="Value" inputMode="decimal" />
            </>
          )}
        </ListField>
      )}
    >
      {(row) => (
        <>
          <TextField name={`${row}.variantId`} label="Variant id" inputMode="numeric" />
          <TextField name={`${row}.quantity`} label="Quantity" count />
          <TextField name={`${row}.price`} label="Price each" inputMode="decimal" />
          <TextField name={`${row}.sellingPlanId`} label="Selling plan id" placeholder="None" />
        </>
      )}
    </ListField>
  );
}

function AddressFields() {
  const isShipped = Boolean(useWatch({ name: "address" }));
  return (
    <>
      <Optional name="address" label="It is shipped" start={{ countryCode: "" }}>
        <TextField name="address.firstName" label="First name" />
        <TextField name="address.lastName" label="Last name" />
        <TextField name="deliveryPrice" label="Delivery price" inputMode="decimal" />
      </Optional>
      {isShipped && (
        <>
          <FieldRow>
            <TextField name="address.address1" label="Street" />
            <TextField name="address.address2" label="Flat or suite" />
          </FieldRow>
          <FieldRow>
            <TextField name="address.city" label="City" />
            <TextField name="address.provinceCode" label="Province code" />
            <TextField name="address.zip" label="Postcode" />
            <TextField name="address.countryCode" label="Country code" maxLength={2} placeholder="US" />
          </FieldRow>
        </>
      )}
    </>
  );
}

export function ContractDialog({ onClose }: Closable) {
  const { id: merchantId, agreement } = useMerchant();
  const router = useRouter();
  const keyed = useKeyed();
  const biller = useStore().data?.biller ?? "app";
  const create = useMutation(useApi().contracts.create.mutationOptions());
  const form = useSchemaForm(newContractSchema, {
    customerId: "",
    currency: agreement?.terms.currency ?? "USD",
    lines: [BLANK_LINE],
    billing: MONTHLY,
    delivery: null,
    firstBillingOn: useToday(),
    minCycles: null,
    maxCycles: null,
    address: null,
    deliveryPrice: "0",
    paymentMethodId: "",
    withoutPaymentMethod: false,
    importedId: "",
  });
  const typed = newContractSchema.safeParse(form.watch()).data;
  const submit = async (contract: NewContract) => {
    const { id } = await keyed((key) => create.mutateAsync({ merchantId, key, contract }));
    router.push(`/merchants/${merchantId}/store/contracts/${id}`);
  };

  return (
    <FormDialog
      wide
      title="New contract"
      description="Create a contract only with the shopper's consent. Each id is the number in that item's URL in the Shopify admin."
      submit="Create the contract"
      form={form}
      onSubmit={submit}
      onClose={onClose}
    >
      <FieldRow>
        <TextField name="customerId" label="Customer id" inputMode="numeric" />
        <TextField name="currency" label="Currency" maxLength={3} />
        <TextField name="importedId" label="Imported as" placeholder="Id in another system, if any" />
      </FieldRow>
      <Section title="Lines">
        <LineFields />
      </Section>
      <Section title="Billing">
        <FieldRow>
          <FrequencyFields name="billing" label="Billed every" />
          <TextField
            name="firstBillingOn"
            label="First billing"
            type="date"
            hint="Due from noon UTC on that day."
          />
        </FieldRow>
        <FieldRow>
          <TextField name="minCycles" label="Least cycles" placeholder="None" count="optional" />
          <TextField name="maxCycles" label="Most cycles" placeholder="No limit" count="optional" />
          <TextField name="paymentMethodId" label="Payment method id" placeholder="The customer's first" />
        </FieldRow>
        <CheckField name="withoutPaymentMethod" label="Start paused, without a payment method" />
      </Section>
      <Section title="Delivery">
        <Optional name="delivery" label="Prepaid: one billing covers several deliveries" start={MONTHLY}>
          <FrequencyFields name="delivery" label="Delivered every" />
        </Optional>
        <AddressFields />
      </Section>
      {typed && <Consequences sentences={describeNewContract(typed, BILLERS[biller])} />}
    </FormDialog>
  );
}
