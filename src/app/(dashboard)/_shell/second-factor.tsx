"use client";

import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { toast } from "sonner";
import { renderSVG } from "uqr";
import { z } from "zod";
import { useApi } from "@/components/api";
import { CopyField } from "@/components/copy-field";
import type { Closable } from "@/components/dialog";
import { FormDialog } from "@/components/dialog";
import { TextField, useSchemaForm } from "@/components/form";
import { PageTitle } from "@/components/page-title";
import { useMe } from "@/components/signed-in";
import { totpCodeField } from "@/domain/fields";
import { leave } from "./leave";

const passwordSchema = z.object({ password: z.string().min(1, "Fill this in.") });
const codeSchema = z.object({ code: totpCodeField });
const TITLE = "Set up two-step sign-in";

function CodeStep({
  secret,
  uri,
  onClose,
  ...dialog
}: Closable & { secret: string; uri: string; dismiss?: string }) {
  const form = useSchemaForm(codeSchema, {});
  const confirm = useMutation(
    useApi().staff.confirmSecondFactor.mutationOptions({ onSuccess: () => toast("Two-step sign-in is on.") }),
  );
  return (
    <FormDialog
      {...dialog}
      title={TITLE}
      description="Scan this QR code with an authenticator app, or type the key into the app."
      submit="Turn it on"
      form={form}
      onSubmit={confirm.mutateAsync}
      onClose={onClose}
      staysOpen
    >
      {/* biome-ignore lint/performance/noImgElement: the image is generated here, not fetched */}
      <img
        alt="The key as a QR code"
        width={176}
        height={176}
        className="mx-auto rounded-md"
        src={`data:image/svg+xml,${encodeURIComponent(renderSVG(uri, { border: 2 }))}`}
      />
      <CopyField label="Key" value={secret} />
      <TextField
        name="code"
        label="Code from the app"
        inputMode="numeric"
        autoComplete="one-time-code"
        autoFocus
      />
    </FormDialog>
  );
}

/** The dialog that sets up two-step sign-in. It shows until the account has a second factor. */
export function SecondFactorDialog({ onClose }: Closable) {
  const form = useSchemaForm(passwordSchema, {});
  const begin = useMutation(useApi().staff.beginSecondFactor.mutationOptions());
  const { mustAddSecondFactor } = useMe();
  const dialog = { onClose, dismiss: mustAddSecondFactor ? "Sign out" : undefined };
  if (begin.data) return <CodeStep {...begin.data} {...dialog} />;
  return (
    <FormDialog
      {...dialog}
      title={TITLE}
      description={`${mustAddSecondFactor ? "An admin requires two-step sign-in. " : ""}When you sign in with your password, you will also need a code from your phone.`}
      submit="Continue"
      form={form}
      onSubmit={begin.mutateAsync}
      staysOpen
    >
      <TextField name="password" label="Password" type="password" autoComplete="current-password" />
    </FormDialog>
  );
}

export function WithSecondFactor({ children }: { children: ReactNode }) {
  if (!useMe().mustAddSecondFactor) return children;
  return (
    <>
      <PageTitle>{TITLE}</PageTitle>
      <SecondFactorDialog onClose={leave} />
    </>
  );
}
