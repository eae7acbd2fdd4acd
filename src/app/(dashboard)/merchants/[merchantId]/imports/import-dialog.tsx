"use client";

import { FileUp } from "lucide-react";
import { useRouter } from "next/navigation";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { Failure } from "@/components/failure";
import { FilePicker } from "@/components/file-picker";
import { uploadFile } from "@/components/files";
import { useDenial } from "@/components/signed-in";
import { Progress } from "@/components/states";
import { useUpload } from "@/components/use-upload";
import type { OrderFileOptions } from "@/domain/file-options";
import { ReferralFields, referralProblem } from "./referral-fields";

function ImportDialog({ onClose }: Closable) {
  const { id: merchantId, name } = useMerchant();
  const router = useRouter();
  const { picker, percent, send } = useUpload();
  const [referral, setReferral] = useState<OrderFileOptions["referral"]>();

  const submit = async () => {
    const problem = referralProblem(referral);
    if (problem) throw new Failure(problem);
    const { importId } = await send((file, onProgress) => {
      const fileSavedAt = new Date(file.lastModified).toISOString();
      return uploadFile(
        "orders",
        { merchantId, fileName: file.name, fileSavedAt, options: { referral } },
        file,
        onProgress,
      );
    });
    router.push(`/merchants/${merchantId}/imports/${importId}`);
  };

  return (
    <FormDialog
      title={`Import orders for ${name}`}
      description="Upload Shopify's orders export, or any table with an order id, a date, a customer and an amount. A dry run comes first, and nothing changes until you confirm it."
      submit="Check the file"
      form={useForm()}
      onSubmit={submit}
      onClose={onClose}
    >
      <FilePicker label="Orders file" {...picker} />
      <ReferralFields value={referral} onChange={setReferral} />
      {percent !== null && <Progress label="Uploading" percent={percent} />}
    </FormDialog>
  );
}

export function ImportButton() {
  return (
    <DialogButton
      icon={FileUp}
      unavailable={useDenial("orders:import")}
      dialog={(props) => <ImportDialog {...props} />}
    >
      Import orders
    </DialogButton>
  );
}
