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
    ? "Whoever signs in with a password, you included, must set it up before they can do anything else. Single sign-on is left to its provider."
    : "Those who have set it up keep it.";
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
