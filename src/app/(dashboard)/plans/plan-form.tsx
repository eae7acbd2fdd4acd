"use client";

import { ButtonLink } from "@/components/button";
import { FieldRow, Form, FormError, Submit, TextField, useSchemaForm } from "@/components/form";
import { Card } from "@/components/layout";
import { TermsFields } from "@/components/terms-fields";
import { type PlanInput, planSchema } from "@/domain/plans/terms";

export function PlanForm({
  plan,
  submit,
  onSubmit,
}: {
  plan: PlanInput;
  submit: string;
  onSubmit: (plan: PlanInput) => Promise<unknown>;
}) {
  const form = useSchemaForm(planSchema, plan);
  return (
    <Card title="What is offered">
      <Form form={form} onSubmit={onSubmit}>
        <FieldRow>
          <TextField name="name" label="Name" />
          <TextField name="description" label="Description (optional)" />
        </FieldRow>
        <TermsFields />
        <FormError />
        <div className="flex justify-end gap-2 border-line border-t pt-4">
          <ButtonLink href="/plans">Cancel</ButtonLink>
          <Submit>{submit}</Submit>
        </div>
      </Form>
    </Card>
  );
}
