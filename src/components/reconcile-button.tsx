"use client";

import { useMutation } from "@tanstack/react-query";
import { Scale } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ComponentProps } from "react";
import { useState } from "react";
import { useForm } from "react-hook-form";
import type { z } from "zod";
import { MAX_UNCONFIRMED_DOWNGRADES } from "@/domain/reconciliation";
import type { runRequest } from "@/server/office/reconciliation";
import { useApi } from "./api";
import type { Button } from "./button";
import type { Closable } from "./dialog";
import { DialogButton, FormDialog } from "./dialog";
import { CheckField } from "./form";
import { newKey } from "./new-key";
import { Consequences } from "./notice";
import { useDenial } from "./signed-in";

type Scope = Pick<z.input<typeof runRequest>, "merchantId" | "filter">;

function RunDialog({ scope, whom, onClose }: Closable & { scope: Scope; whom: string }) {
  const [key] = useState(newKey);
  const router = useRouter();
  const form = useForm({ defaultValues: { isDry: false } });
  const start = useMutation(
    useApi().reconciliation.start.mutationOptions({
      onSuccess: ({ id }) => router.push(`/reconciliation/${id}`),
    }),
  );
  const sentences = form.watch("isDry")
    ? ["It reads Shopify, and reports what it would repair and raise.", "Nothing is changed."]
    : [
        "It reads Shopify, and repairs what only copies it: statuses, periods, caps and terms. An extra active subscription is cancelled.",
        "It charges and credits nothing. Differences in money become findings.",
        `If it would cancel or downgrade more than ${MAX_UNCONFIRMED_DOWNGRADES} merchants, it stops and asks.`,
      ];
  return (
    <FormDialog
      title={`Reconcile ${whom}?`}
      submit="Start"
      form={form}
      onSubmit={({ isDry }) => start.mutateAsync({ ...scope, key, isDry })}
      onClose={onClose}
    >
      <CheckField name="isDry" label="A dry run" />
      <Consequences sentences={sentences} />
    </FormDialog>
  );
}

export function ReconcileButton({
  scope = {},
  whom,
  children = "Reconcile",
  ...button
}: ComponentProps<typeof Button> & { scope?: Scope; whom: string }) {
  return (
    <DialogButton
      icon={Scale}
      {...button}
      unavailable={useDenial("reconciliation:run")}
      dialog={(props) => <RunDialog {...props} scope={scope} whom={whom} />}
    >
      {children}
    </DialogButton>
  );
}
