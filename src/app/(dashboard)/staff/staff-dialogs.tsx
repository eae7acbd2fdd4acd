"use client";

import { useMutation } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { CopyField } from "@/components/copy-field";
import { type Closable, ConfirmDialog, Dialog, DialogButton, FormDialog } from "@/components/dialog";
import { failureOf } from "@/components/failure";
import { SelectField, TextField, useSchemaForm } from "@/components/form";
import { Notice } from "@/components/notice";
import { ROLE_NAMES } from "@/domain/permissions";
import { newStaffSchema } from "@/domain/staff";
import { formatTime } from "@/domain/time";
import type { StaffRow } from "@/server/office/staff";

function PasswordLinkDialog({
  id,
  title,
  description,
  onClose,
}: Closable & { id: string; title: string; description: string }) {
  const link = useMutation(useApi().staff.createSetupLink.mutationOptions());
  return (
    <Dialog title={title} description={description} onClose={onClose}>
      <div className="space-y-4">
        {link.error && <Notice tone="bad">{failureOf(link.error).message}</Notice>}
        {link.data && (
          <CopyField
            label="Password link"
            value={link.data.url}
            hint={`Send this link privately. It works once, until ${formatTime(link.data.expiresAt)}, and is not shown again.`}
          />
        )}
        <div className="flex justify-end gap-2">
          <Button onClick={onClose}>Done</Button>
          {!link.data && (
            <Button tone="primary" busy={link.isPending} onClick={() => link.mutate({ id })}>
              Make a password link
            </Button>
          )}
        </div>
      </div>
    </Dialog>
  );
}

export function InviteDialog({ onClose }: Closable) {
  const form = useSchemaForm(newStaffSchema, { role: "viewer" });
  const invite = useMutation(useApi().staff.invite.mutationOptions());
  if (invite.data) {
    const description =
      "They can use single sign-on now, if it is set up. To sign in with a password, they need a link.";
    return (
      <PasswordLinkDialog
        id={invite.data.id}
        title={`${invite.variables.name} is invited`}
        description={description}
        onClose={onClose}
      />
    );
  }
  return (
    <FormDialog
      title="Invite a member of staff"
      description="Only invited addresses can sign in."
      submit="Invite"
      form={form}
      onSubmit={invite.mutateAsync}
      onClose={onClose}
      staysOpen
    >
      <TextField name="name" label="Name" />
      <TextField name="email" label="E-mail" type="email" />
      <SelectField name="role" label="Role" options={ROLE_NAMES} />
    </FormDialog>
  );
}

const editSchema = newStaffSchema.omit({ email: true });

function EditDialog({ person: { id, name, role, email }, onClose }: Closable & { person: StaffRow }) {
  const form = useSchemaForm(editSchema, { name, role });
  const update = useMutation(useApi().staff.update.mutationOptions());
  return (
    <FormDialog
      title={`Edit ${email}`}
      submit="Save"
      form={form}
      onSubmit={(values) => update.mutateAsync({ ...values, id })}
      onClose={onClose}
    >
      <TextField name="name" label="Name" />
      <SelectField name="role" label="Role" options={ROLE_NAMES} />
    </FormDialog>
  );
}

export function StaffActions({ person, isLastAdmin }: { person: StaffRow; isLastAdmin: boolean }) {
  const { id, name, active } = person;
  const reset = useMutation(useApi().staff.resetSecondFactor.mutationOptions());
  const update = useMutation(useApi().staff.update.mutationOptions());
  const verb = active ? "Deactivate" : "Reactivate";
  const consequence = active
    ? "They are signed out at once and cannot sign in. Their name stays in the audit log."
    : "They can sign in again as before.";
  return (
    <div className="flex flex-wrap justify-end gap-1">
      {person.hasSecondFactor && (
        <DialogButton
          tone="quiet"
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              danger
              title={`Reset two-step sign-in for ${name}?`}
              description="They are signed out, and can then sign in with only their password and set up two-step sign-in again. Make sure that the request really comes from them."
              submit="Reset it"
              onSubmit={() => reset.mutateAsync({ id })}
            />
          )}
        >
          Reset two-step
        </DialogButton>
      )}
      <DialogButton tone="quiet" dialog={(props) => <EditDialog {...props} person={person} />}>
        Edit
      </DialogButton>
      <DialogButton
        tone="quiet"
        unavailable={active ? undefined : "Reactivate the account first."}
        dialog={(props) => (
          <PasswordLinkDialog
            {...props}
            id={id}
            title={`Reset the password of ${name}`}
            description="The link lets them choose a new password. Their old password works until they do."
          />
        )}
      >
        Reset password
      </DialogButton>
      <DialogButton
        tone="quiet"
        unavailable={isLastAdmin ? "This is the last admin. Make someone else an admin first." : undefined}
        dialog={(props) => (
          <ConfirmDialog
            {...props}
            danger={active}
            title={`${verb} ${name}?`}
            description={consequence}
            submit={verb}
            onSubmit={() => update.mutateAsync({ id, active: !active })}
          />
        )}
      >
        {verb}
      </DialogButton>
    </div>
  );
}
