"use client";

import { useMutation } from "@tanstack/react-query";
import { Check, ChevronsUpDown } from "lucide-react";
import { useTheme } from "next-themes";
import { DropdownMenu as Menu } from "radix-ui";
import { useState } from "react";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import { type Closable, FormDialog } from "@/components/dialog";
import { TextField, useSchemaForm } from "@/components/form";
import { useHasScripts } from "@/components/has-scripts";
import { useMe } from "@/components/signed-in";
import { passwordChangeSchema } from "@/domain/staff";
import { leave } from "./leave";
import { SecondFactorDialog } from "./second-factor";

const ITEM =
  "flex h-8 cursor-pointer items-center justify-between rounded px-2 outline-none data-highlighted:bg-sunken";
const THEMES = { system: "Match the system", light: "Light", dark: "Dark" };

function PasswordDialog({ onClose }: Closable) {
  const form = useSchemaForm(passwordChangeSchema, {});
  const change = useMutation(
    useApi().staff.changePassword.mutationOptions({ onSuccess: () => toast("Your password is changed.") }),
  );
  return (
    <FormDialog
      title="Change your password"
      description="You will be signed out everywhere else."
      submit="Change the password"
      form={form}
      onSubmit={change.mutateAsync}
      onClose={onClose}
    >
      <TextField name="current" label="Current password" type="password" autoComplete="current-password" />
      <TextField
        name="next"
        label="New password"
        type="password"
        autoComplete="new-password"
        hint="At least 12 characters."
      />
    </FormDialog>
  );
}

export function AccountMenu() {
  const { name, email, role, hasSecondFactor } = useMe();
  const { theme, setTheme } = useTheme();
  const [changingPassword, setChangingPassword] = useState(false);
  const [addingFactor, setAddingFactor] = useState(false);
  return (
    <>
      <Menu.Root modal={false}>
        <Menu.Trigger
          disabled={!useHasScripts()}
          className="flex cursor-pointer items-center gap-2 rounded-md p-2 text-left hover:bg-sunken"
        >
          <span
            aria-hidden
            className="grid size-7 shrink-0 place-items-center rounded-full bg-accent-soft font-semibold text-accent text-xs uppercase"
          >
            {[...name][0]}
          </span>
          <span className="min-w-0 flex-1">
            <span className="block truncate font-medium">{name}</span>
            <span className="block text-muted text-xs capitalize">{role}</span>
          </span>
          <ChevronsUpDown aria-hidden className="size-4 text-muted" />
        </Menu.Trigger>
        <Menu.Portal>
          <Menu.Content
            sideOffset={4}
            align="start"
            className="z-50 w-52 rounded-lg border border-line bg-surface p-1 shadow-overlay"
          >
            <Menu.Label className="truncate px-2 py-1.5 text-muted text-xs">{email}</Menu.Label>
            <Menu.RadioGroup
              value={theme}
              onValueChange={setTheme}
              className="mb-1 border-line border-y py-1"
            >
              {Object.entries(THEMES).map(([value, label]) => (
                <Menu.RadioItem key={value} value={value} className={ITEM}>
                  {label}
                  <Menu.ItemIndicator>
                    <Check aria-hidden className="size-4" />
                  </Menu.ItemIndicator>
                </Menu.RadioItem>
              ))}
            </Menu.RadioGroup>
            <Menu.Item className={ITEM} onSelect={() => setChangingPassword(true)}>
              Change password
            </Menu.Item>
            <Menu.Item className={ITEM} disabled={hasSecondFactor} onSelect={() => setAddingFactor(true)}>
              Two-step sign-in {hasSecondFactor && <span className="text-muted text-xs">On</span>}
            </Menu.Item>
            <Menu.Item className={ITEM} onSelect={leave}>
              Sign out
            </Menu.Item>
          </Menu.Content>
        </Menu.Portal>
      </Menu.Root>
      {addingFactor && !hasSecondFactor && <SecondFactorDialog onClose={() => setAddingFactor(false)} />}
      {changingPassword && <PasswordDialog onClose={() => setChangingPassword(false)} />}
    </>
  );
}
