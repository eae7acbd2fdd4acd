"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import type { ComponentProps } from "react";
import { useApi } from "@/components/api";
import type { Button } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { CheckField, FieldRow, SelectField, useSchemaForm } from "@/components/form";
import { CommaField } from "@/components/list-fields";
import { Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import type { StoreSettings } from "@/domain/store-billing/settings";
import { BILLERS, FINAL_DUNNING_ACTIONS, storeSettingsSchema } from "@/domain/store-billing/settings";
import type { StoreView } from "@/server/store/store-billing";
import { useStore } from "./use-store";

function SettingsDialog({ store, onClose }: Closable & { store: StoreView }) {
  const { id: merchantId } = useMerchant();
  const router = useRouter();
  const form = useSchemaForm(storeSettingsSchema, { ...storeSettingsSchema.parse(store), isOn: true });
  const save = useMutation(useApi().storeBilling.save.mutationOptions());
  const [isOn, biller] = form.watch(["isOn", "biller"]);
  const submit = async (values: StoreSettings) => {
    await save.mutateAsync({ ...values, merchantId });
    if (values.isOn !== store.isOn) router.push(`/merchants/${merchantId}${values.isOn ? "/store" : ""}`);
  };

  return (
    <FormDialog
      title="Store billing"
      description="For an app that sells subscriptions or pre-orders on this merchant's behalf."
      submit="Save"
      form={form}
      onSubmit={submit}
      onClose={onClose}
    >
      <CheckField name="isOn" label="Show this merchant's shoppers' subscriptions and pre-orders" />
      {isOn && <SelectField name="biller" label="Who charges the shoppers" options={BILLERS} />}
      {isOn && biller === "tallyhouse" && (
        <>
          <FieldRow>
            <CommaField
              name="retryDays"
              label="Days between tries"
              hint="The wait before each retry of a failed payment, such as 1, 3, 5."
              count
            />
            <SelectField name="lastResort" label="After the last try" options={FINAL_DUNNING_ACTIONS} />
          </FieldRow>
          {store.biller === "app" && (
            <Notice tone="warn">
              Tallyhouse will charge every cycle and balance that falls due from now on. Stop the app's own
              billing for this merchant first, or shoppers may pay twice.
            </Notice>
          )}
        </>
      )}
      {store.biller === "tallyhouse" && (!isOn || biller === "app") && (
        <Notice tone="warn">
          Tallyhouse will stop charging shoppers and retrying failed payments. No shopper is billed until the
          app takes over.
        </Notice>
      )}
    </FormDialog>
  );
}

function WhenLoaded({ onClose }: Closable) {
  const { data } = useStore();
  return data && <SettingsDialog store={data} onClose={onClose} />;
}

export function StoreSettingsButton(button: ComponentProps<typeof Button>) {
  return (
    <DialogButton
      {...button}
      unavailable={useDenial("store:configure")}
      dialog={(props) => <WhenLoaded {...props} />}
    />
  );
}
