"use client";

import { zodResolver } from "@hookform/resolvers/zod";
import clsx from "clsx";
import type { ComponentProps, ReactNode } from "react";
import {
  type DefaultValues,
  type FieldError,
  type FieldValues,
  FormProvider,
  get,
  type Path,
  type UseFormReturn,
  useForm,
  useFormContext,
  useFormState,
} from "react-hook-form";
import type { z } from "zod";
import { stripThousandsSeparators } from "@/domain/fields";
import { Button } from "./button";
import { Checkbox, Labelled, type Labelling, type Options, Select } from "./controls";
import { failureOf } from "./failure";
import { Notice } from "./notice";

export function useSchemaForm<Input extends FieldValues, Output>(
  schema: z.ZodType<Output, Input>,
  defaultValues: DefaultValues<NoInfer<Input>>,
) {
  return useForm<Input, unknown, Output>({ resolver: zodResolver(schema), defaultValues });
}

export interface FormProps<Input extends FieldValues, Output> {
  form: UseFormReturn<Input, unknown, Output>;
  onSubmit: (values: Output) => Promise<unknown>;
  children: ReactNode;
}

/** A form that validates with the server's own schema, and shows each server error on the field that it is about. */
export function Form<Input extends FieldValues, Output>({
  form,
  onSubmit,
  children,
  className = "space-y-4",
}: FormProps<Input, Output> & { className?: string }) {
  const submit = form.handleSubmit(async (values, event) => {
    try {
      await onSubmit(values);
    } catch (error) {
      const { message, fields } = failureOf(error);
      const onScreen = Object.entries(fields).filter(([name]) =>
        event?.target.querySelector(`[name="${CSS.escape(name)}"]`),
      );
      for (const [name, text] of onScreen)
        form.setError(name as Path<Input>, { message: text }, { shouldFocus: true });
      if (onScreen.length === 0) form.setError("root", { message });
    }
  });
  return (
    <FormProvider {...form}>
      {/* The method is POST, so that submitting before the scripts have loaded puts no password in the URL. */}
      <form noValidate method="post" onSubmit={submit} className={className}>
        {children}
      </form>
    </FormProvider>
  );
}

export function FormError() {
  const message = useFormState().errors.root?.message;
  return message ? <Notice tone="bad">{message}</Notice> : null;
}

export function Submit(props: ComponentProps<typeof Button>) {
  return <Button type="submit" tone="primary" busy={useFormState().isSubmitting} {...props} />;
}

export function useFieldError(name: string): string | undefined {
  const error = get(useFormState({ name }).errors, name) as FieldError | undefined;
  // A list's error may sit on the list or on one of its items.
  return (
    error?.message ??
    error?.root?.message ??
    (Array.isArray(error) ? error.find(Boolean)?.message : undefined)
  );
}

/** Shows the error of a list or a group of fields, which has no single control to show it on. */
export function ListError({ name }: { name: string }) {
  const error = useFieldError(name);
  return (
    error && (
      <p role="alert" className="text-bad text-xs">
        {error}
      </p>
    )
  );
}

type FieldProps = Omit<Labelling, "error"> & { name: string };

const toCount = (typed: unknown): number => (String(typed).trim() === "" ? Number.NaN : Number(typed));
const toOptionalCount = (typed: unknown): number | null =>
  String(typed ?? "").trim() === "" ? null : Number(typed);

const toDecimalText = (typed: unknown): unknown =>
  typeof typed === "string" ? stripThousandsSeparators(typed) : typed;

export function TextField({
  name,
  label,
  hint,
  count,
  ...input
}: FieldProps & ComponentProps<"input"> & { count?: true | "optional" }) {
  const toNumber = count === "optional" ? toOptionalCount : toCount;
  const setValueAs = count ? toNumber : input.inputMode === "decimal" ? toDecimalText : undefined;
  const field = useFormContext().register(name, { setValueAs });
  return (
    <Labelled label={label} hint={hint} error={useFieldError(name)}>
      {(control) => (
        <input
          autoComplete="off"
          inputMode={count ? "numeric" : undefined}
          {...control}
          {...input}
          {...field}
        />
      )}
    </Labelled>
  );
}

export function TextArea({ name, label, hint, ...input }: FieldProps & ComponentProps<"textarea">) {
  const field = useFormContext().register(name);
  return (
    <Labelled label={label} hint={hint} error={useFieldError(name)}>
      {({ className, ...control }) => (
        <textarea
          rows={2}
          {...control}
          className={clsx(className, "block h-auto! py-1.5")}
          {...input}
          {...field}
        />
      )}
    </Labelled>
  );
}

export function SelectField({
  name,
  label,
  hint,
  options,
  blank,
  onChange,
}: FieldProps & { options: Options; blank?: string; onChange?: (value: string) => void }) {
  const field = useFormContext().register(name, { onChange: (event) => onChange?.(event.target.value) });
  return (
    <Labelled label={label} hint={hint} error={useFieldError(name)}>
      {(control) => <Select options={options} blank={blank} {...control} {...field} />}
    </Labelled>
  );
}

export function FieldRow({ children }: { children: ReactNode }) {
  return <div className="grid gap-3 sm:auto-cols-fr sm:grid-flow-col">{children}</div>;
}

export function CheckField({ name, label }: { name: string; label: ReactNode }) {
  return <Checkbox label={label} {...useFormContext().register(name)} />;
}
