"use client";

import { useMutation } from "@tanstack/react-query";
import { toast } from "sonner";
import { z } from "zod";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { SelectField, TextArea, useSchemaForm } from "@/components/form";
import { useDenial } from "@/components/signed-in";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { reasonField } from "@/domain/fields";
import { confirmingStep, operationStatusAfter } from "@/domain/operation-lifecycle";
import type { OperationRow } from "@/server/gateway/operations";

const schema = z.object({ verdict: z.enum(["done", "not_done"], "Choose one."), reason: reasonField });

/** Whether a person may record that the operation happened. */
const isInDoubt = ({ status, canBeDoneByHand }: OperationRow): boolean =>
  confirmingStep(status, canBeDoneByHand) !== null;

/** The choices for settling an operation. Marking an order as paid is the only one that can be done by hand. */
function verdictField({ repeatable, canBeDoneByHand }: OperationRow) {
  return canBeDoneByHand
    ? {
        options: { done: "This money paid the order", not_done: "This money is left over" },
        hint: "If the money is left over, finance decides what to do with it.",
      }
    : {
        options: { done: "It happened", not_done: "It did not happen" },
        hint: `If it did not happen, the operation can be ${repeatable ? "sent again under a new key" : "requested again"}. So a wrong answer here can make it happen twice.`,
      };
}

function SettleDialog({ operation, onClose }: Closable & { operation: OperationRow }) {
  const { id, summary, merchantName, canBeDoneByHand } = operation;
  const isOpen = isInDoubt(operation);
  const form = useSchemaForm(schema, { verdict: isOpen ? undefined : "not_done" });
  const settle = useMutation(useApi().operations.settle.mutationOptions());
  const advice = isOpen
    ? `Look in ${canBeDoneByHand ? "the shop's admin" : "the Partner Dashboard"}, and record whether this happened. Nothing is sent to Shopify.`
    : "This operation did not happen. Closing it takes it off this list.";
  return (
    <FormDialog
      title={summary}
      description={`${merchantName}. ${advice}`}
      submit={isOpen ? "Settle" : "Close it"}
      form={form}
      onSubmit={({ verdict, reason }) => settle.mutateAsync({ id, reason, happened: verdict === "done" })}
      onClose={onClose}
    >
      {isOpen && (
        <SelectField name="verdict" label="At Shopify" blank="Choose one" {...verdictField(operation)} />
      )}
      <TextArea name="reason" label={isOpen ? "How you know" : "Note"} />
    </FormDialog>
  );
}

export function OperationActions({ operation }: { operation: OperationRow }) {
  const { id, status, repeatable } = operation;
  const denial = useDenial("operations:settle");
  const check = useMutation(
    useApi().operations.check.mutationOptions({
      ...TOAST_FAILURE,
      onSuccess: (result) =>
        toast(
          result.status === "succeeded"
            ? "Shopify shows the operation as done."
            : "Shopify does not show it as done, so the operation stays open.",
        ),
    }),
  );
  const canCheck = operationStatusAfter(status, repeatable ? "resend" : "find") !== null;
  return (
    <div className="flex flex-wrap justify-end gap-2">
      {canCheck && (
        <Button unavailable={denial} busy={check.isPending} onClick={() => check.mutate({ id })}>
          {repeatable ? "Try again" : "Look at Shopify"}
        </Button>
      )}
      {operationStatusAfter(status, "dismiss") && (
        <DialogButton
          unavailable={denial}
          dialog={(props) => <SettleDialog {...props} operation={operation} />}
        >
          {isInDoubt(operation) ? "Settle" : "Close"}
        </DialogButton>
      )}
    </div>
  );
}
