"use client";

import { useMutation } from "@tanstack/react-query";
import { z } from "zod";
import { useApi } from "@/components/api";
import { ButtonLink } from "@/components/button";
import { Form, FormError, Submit, TextField, useSchemaForm } from "@/components/form";
import { Notice } from "@/components/notice";
import { passwordField } from "@/domain/staff";

const schema = z
  .object({ password: passwordField, again: z.string() })
  .refine(({ password, again }) => password === again, {
    path: ["again"],
    error: "The two passwords are not the same.",
  });

export function SetPasswordForm() {
  const form = useSchemaForm(schema, {});
  const redeem = useMutation(useApi().staff.redeemSetupLink.mutationOptions());
  if (redeem.data) {
    return (
      <>
        <Notice tone="good">The password of {redeem.data.email} is set.</Notice>
        <ButtonLink href="/sign-in" tone="primary">
          Sign in
        </ButtonLink>
      </>
    );
  }
  return (
    <Form
      form={form}
      onSubmit={({ password }) => redeem.mutateAsync({ password, token: location.hash.slice(1) })}
    >
      <TextField
        name="password"
        label="New password"
        type="password"
        autoComplete="new-password"
        hint="At least 12 characters."
        autoFocus
      />
      <TextField name="again" label="The same again" type="password" autoComplete="new-password" />
      <FormError />
      <Submit className="w-full">Set the password</Submit>
    </Form>
  );
}
