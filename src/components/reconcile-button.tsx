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
    ? [
        "Tallyhouse reads Shopify, and reports the repairs and findings that a real run would make.",
        "Nothing is changed.",
      ]
    : [
        "Tallyhouse reads Shopify, and repairs its own copy of statuses, periods, caps and terms. An extra active subscription is cancelled.",
        "No merchant is charged or credited. Differences in money become findings.",
        `If the run would cancel or downgrade more than ${MAX_UNCONFIRMED_DOWNGRADES} merchants, it stops and asks finance first.`,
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
