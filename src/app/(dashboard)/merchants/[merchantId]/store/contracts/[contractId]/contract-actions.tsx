"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useStoreDenial } from "@/app/(dashboard)/merchants/[merchantId]/store/use-store";
import { useApi } from "@/components/api";
import type { Closable } from "@/components/dialog";
import { DialogButton } from "@/components/dialog";
import { useKeyed } from "@/components/new-key";
import { ReasonDialog } from "@/components/reason-dialog";
import { keysOf } from "@/domain/collections";
import type { ContractStep } from "@/domain/store-billing/contract";
import { contractStatusAfter, whyContractStepRefused } from "@/domain/store-billing/contract";
import { formatDay } from "@/domain/time";
import type { StoredContract } from "@/server/store/contracts";

type Step = Exclude<ContractStep, "expire">;

const LABELS: Record<Step, string> = {
  skip: "Skip a cycle",
  pause: "Pause",
  resume: "Resume",
  cancel: "Cancel the contract",
};

function consequenceOf({ nextCycle, nextBillingAt, hasPaymentMethod }: StoredContract, step: Step): string {
  return {
    skip: `Cycle ${nextCycle}${nextBillingAt ? `, due on ${formatDay(nextBillingAt)},` : ""} is neither billed nor delivered. The contract continues with the cycle after that.`,
    pause: "Nothing is billed or retried until the contract is resumed.",
    resume: `Billing goes on with the next cycle that falls due${hasPaymentMethod ? "" : ", on the customer's first saved payment method"}. Cycles that were missed in the meantime are not billed.`,
    cancel: "Nothing more is billed, and the contract cannot be resumed. No order is refunded.",
  }[step];
}

function StepDialog({ contract, step, onClose }: Closable & { contract: StoredContract; step: Step }) {
  // Keep the contract as it was when the dialog opened, so that the cycle skipped is the one the person saw.
  const [seen] = useState(contract);
  const keyed = useKeyed();
  const change = useMutation(useApi().contracts.change.mutationOptions());
  return (
    <ReasonDialog
      title={`${LABELS[step]}?`}
      description={consequenceOf(seen, step)}
      submit={LABELS[step]}
      dismiss="Go back"
      danger={step === "cancel"}
      onSubmit={(reason) =>
        keyed((key) =>
          change.mutateAsync({
            id: seen.id,
            key,
            step,
            reason,
            cycle: step === "skip" ? (seen.nextCycle ?? undefined) : undefined,
          }),
        )
      }
      onClose={onClose}
    />
  );
}

export function ContractActions({ contract }: { contract: StoredContract }) {
  const denial = useStoreDenial("contracts");
  return keysOf(LABELS)
    .filter((step) => contractStatusAfter(contract.status, step))
    .map((step) => (
      <DialogButton
        key={step}
        unavailable={denial ?? whyContractStepRefused(contract, step) ?? undefined}
        dialog={(props) => <StepDialog {...props} contract={contract} step={step} />}
      >
        {LABELS[step]}
      </DialogButton>
    ));
}
