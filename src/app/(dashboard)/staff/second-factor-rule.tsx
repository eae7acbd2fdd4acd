"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { ConfirmDialog, DialogButton } from "@/components/dialog";

export function SecondFactorRule() {
  const api = useApi();
  const rule = useQuery(api.staff.requiresSecondFactor.queryOptions());
  const change = useMutation(api.staff.setRequiresSecondFactor.mutationOptions());
  if (rule.data === undefined) return null;
  const isOn = !rule.data;
  const verb = isOn ? "Require two-step sign-in" : "Stop requiring two-step sign-in";
  const description = isOn
    ? "Everyone who signs in with a password, including you, must set up two-step sign-in before they can do anything else. This does not apply to single sign-on."
    : "People who have already set up two-step sign-in keep it.";
  return (
    <DialogButton
      dialog={(props) => (
        <ConfirmDialog
          {...props}
          title={`${verb}?`}
          description={description}
          submit={verb}
          onSubmit={() => change.mutateAsync({ isOn })}
        />
      )}
    >
      {verb}
    </DialogButton>
  );
}
