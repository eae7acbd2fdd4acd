"use client";

import { signIn } from "next-auth/react";
import { useState } from "react";
import { z } from "zod";
import { Button } from "@/components/button";
import { Failure } from "@/components/failure";
import { Form, FormError, Submit, TextField, useSchemaForm } from "@/components/form";
import { Notice } from "@/components/notice";
import { emailField } from "@/domain/fields";

const REFUSALS = new Map([
  ["wrong", "The e-mail address or the password is wrong."],
  ["wrong_code", "The code is wrong, or has been used. Wait for the next one."],
  ["code_needed", "Enter the code from your authenticator app."],
  ["throttled", "Too many attempts. Try again in 15 minutes, or ask an admin for a password link."],
  ["unverified", "Your sign-on provider has not verified your e-mail address."],
  ["not_invited", "This e-mail address has no active account here. Ask an admin to invite it."],
]);

const explainError = (refusal: string): string =>
  REFUSALS.get(refusal) ?? "Signing in did not work. Try again.";

const schema = z.object({
  email: emailField,
  password: z.string().min(1, "Fill this in."),
  code: z.string().default(""),
});

export function SignInForm({
  next,
  singleSignOn,
  refusal,
}: {
  next: string;
  singleSignOn?: string;
  refusal?: string;
}) {
  const form = useSchemaForm(schema, {});
  const [needsCode, setNeedsCode] = useState(false);
  const submit = async (typed: z.infer<typeof schema>) => {
    const result = await signIn("password", { ...typed, redirect: false, callbackUrl: "/" });
    if (result?.error === "code_needed" && !needsCode) return setNeedsCode(true);
    if (!result?.ok || result.error) throw new Failure(explainError(result?.error ?? ""));
    location.assign(next);
  };
  return (
    <Form form={form} onSubmit={submit}>
      {refusal && !form.formState.isSubmitted && <Notice tone="bad">{explainError(refusal)}</Notice>}
      <TextField name="email" label="E-mail" type="email" autoComplete="username" autoFocus />
      <TextField name="password" label="Password" type="password" autoComplete="current-password" />
      {needsCode && (
        <TextField
          name="code"
          label="Code"
          hint="From your authenticator app."
          inputMode="numeric"
          autoComplete="one-time-code"
          autoFocus
        />
      )}
      <FormError />
      <Submit className="w-full">Sign in</Submit>
      {singleSignOn && (
        <Button className="w-full" onClick={() => signIn("sso", { callbackUrl: next })}>
          Continue with {singleSignOn}
        </Button>
      )}
    </Form>
  );
}
