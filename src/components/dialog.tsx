"use client";

import clsx from "clsx";
import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { type ComponentProps, type ReactNode, useState } from "react";
import { type FieldValues, useForm } from "react-hook-form";
import { Button } from "./button";
import { Form, FormError, type FormProps, Submit } from "./form";

export const OVERLAY = "fixed inset-0 z-40 overflow-y-auto bg-black/45 p-3 sm:py-[9vh]";
export const PANEL = "mx-auto w-full rounded-xl border border-line bg-surface shadow-overlay";

export interface Closable {
  onClose: () => void;
}

interface DialogProps extends Closable {
  title: string;
  description?: ReactNode;
  wide?: boolean;
}

export function Dialog({
  title,
  description,
  wide,
  onClose,
  children,
}: DialogProps & { children: ReactNode }) {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className={OVERLAY}>
          <Primitive.Content
            {...(description ? {} : { "aria-describedby": undefined })}
            // A stray click must not throw away what was typed.
            onInteractOutside={(event) => event.preventDefault()}
            onCloseAutoFocus={() => opener?.focus()}
            className={clsx(PANEL, "relative p-5", wide ? "max-w-2xl" : "max-w-lg")}
          >
            <Primitive.Title className="pr-8 font-semibold text-lg">{title}</Primitive.Title>
            {description && (
              <Primitive.Description className="mt-1 text-muted">{description}</Primitive.Description>
            )}
            <div className="mt-4">{children}</div>
            <Button
              tone="quiet"
              icon={X}
              aria-label="Close"
              onClick={onClose}
              className="absolute top-4 right-4"
            />
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

export function ResultDialog({ children, ...dialog }: DialogProps & { children: ReactNode }) {
  return (
    <Dialog {...dialog}>
      {children}
      <div className="mt-4 flex justify-end">
        <Button onClick={dialog.onClose}>Done</Button>
      </div>
    </Dialog>
  );
}

interface Submitting {
  submit: string;
  /** The dismiss button's label, for a dialog in which "Cancel" would be ambiguous. */
  dismiss?: string;
  danger?: boolean;
  /** Keeps the dialog open after a successful submit, so that it can show a result. */
  staysOpen?: boolean;
}

/** A dialog with a form. It closes once `onSubmit` has succeeded. */
export function FormDialog<Input extends FieldValues, Output>({
  form,
  onSubmit,
  submit,
  dismiss = "Cancel",
  danger,
  staysOpen,
  children,
  ...dialog
}: DialogProps & Submitting & FormProps<Input, Output>) {
  return (
    <Dialog {...dialog}>
      <Form form={form} onSubmit={(values) => onSubmit(values).then(staysOpen ? undefined : dialog.onClose)}>
        {children}
        <FormError />
        <div className="flex justify-end gap-2 pt-1">
          <Button onClick={dialog.onClose}>{dismiss}</Button>
          <Submit tone={danger ? "danger" : "primary"}>{submit}</Submit>
        </div>
      </Form>
    </Dialog>
  );
}

export function ConfirmDialog(props: DialogProps & Submitting & { onSubmit: () => Promise<unknown> }) {
  return (
    <FormDialog form={useForm()} {...props}>
      {null}
    </FormDialog>
  );
}

/** A button that opens a dialog. The dialog is mounted only while open, so its form starts afresh each time. */
export function DialogButton({
  dialog,
  ...button
}: ComponentProps<typeof Button> & { dialog: (props: Closable) => ReactNode }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button aria-haspopup="dialog" {...button} onClick={() => setOpen(true)} />
      {isOpen && dialog({ onClose: () => setOpen(false) })}
    </>
  );
}
