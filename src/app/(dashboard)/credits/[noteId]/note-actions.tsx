"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useForm } from "react-hook-form";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { AcceptWarnings } from "@/components/credits/accept-warnings";
import type { Closable } from "@/components/dialog";
import { ConfirmDialog, DialogButton, FormDialog } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { Consequences } from "@/components/notice";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial, useMe } from "@/components/signed-in";
import type { CreditStep } from "@/domain/credits/lifecycle";
import { creditStatusAfter, SELF_APPROVAL_MESSAGE } from "@/domain/credits/lifecycle";
import { formatMoney, money } from "@/domain/money";
import type { CreditNoteView } from "@/server/books/credits";

function ApprovalDialog({ note, onClose }: Closable & { note: CreditNoteView }) {
  const { id, method, amount, currency, merchant, requestedBy, warnings } = note;
  const approve = useMutation(useApi().credits.approve.mutationOptions());
  const [acceptedWarnings, setAccepted] = useState<string[]>([]);
  const given = formatMoney(money(amount, currency));
  const effect = note.isDirect
    ? `${given} ${method === "credit" ? "goes to" : "is to be paid out from"} the balance of ${merchant.name}. This cannot be undone.`
    : method === "credit"
      ? `Shopify credits ${merchant.name} ${given} at once, out of our payout. A credit cannot be taken back.`
      : `${requestedBy} must then refund ${given} to ${merchant.name} at Shopify.`;
  return (
    <FormDialog
      title={`Approve this ${method}?`}
      submit="Approve"
      form={useForm()}
      onSubmit={() => approve.mutateAsync({ id, acceptedWarnings })}
      onClose={onClose}
    >
      <AcceptWarnings warnings={warnings} accepted={acceptedWarnings} onAccept={setAccepted} />
      <Consequences sentences={["The credit note gets its number.", effect]} />
    </FormDialog>
  );
}

const CANCELLING = {
  credit: "The credit will no longer be owed, and the merchant gets nothing.",
  refund:
    "Cancel only if nobody has entered this refund at Shopify. A refund can take a while to show, and once you cancel, the same amount can be given back again.",
};

export function NoteActions({ note }: { note: CreditNoteView }) {
  const { id, number, status, method, attempts, requestedById, obstacle, amount, currency } = note;
  const { credits } = useApi();
  const isMine = useMe().id === requestedById;
  const [cannotRequest, cannotApprove] = [useDenial("credits:request"), useDenial("credits:approve")];
  const cannotDecide = isMine ? SELF_APPROVAL_MESSAGE : cannotApprove;
  const endings = {
    withdraw: useMutation(credits.withdraw.mutationOptions()),
    reject: useMutation(credits.reject.mutationOptions()),
    cancel: useMutation(credits.cancel.mutationOptions()),
  };
  const markLost = useMutation(credits.markLost.mutationOptions());
  const retry = useMutation(credits.retry.mutationOptions());
  const can = (step: CreditStep) => creditStatusAfter(status, step) !== null;
  const ending = (
    step: keyof typeof endings,
    verb: string,
    unavailable: string | undefined,
    description?: string,
  ) =>
    can(step) && (
      <DialogButton
        unavailable={unavailable}
        dialog={(props) => (
          <ReasonDialog
            {...props}
            danger
            title={`${verb}?`}
            description={description}
            submit={verb}
            dismiss="Keep it"
            onSubmit={(reason) => endings[step].mutateAsync({ id, reason })}
          />
        )}
      >
        {verb}
      </DialogButton>
    );
  return (
    <>
      {number !== null && <DownloadLink href={downloadUrl("credit-note.pdf", { id })}>PDF</DownloadLink>}
      {isMine ? ending("withdraw", "Withdraw", cannotRequest) : ending("reject", "Reject", cannotDecide)}
      {ending("cancel", `Cancel the ${method}`, cannotRequest, CANCELLING[method])}
      {status === "pending" && !note.shopifyId && (
        <DialogButton
          unavailable={cannotRequest}
          dialog={(props) => (
            <ReasonDialog
              {...props}
              title="Mark this credit as not made?"
              description="Someone recorded that this credit was made, but Shopify has never shown it. If you mark it as not made, it is owed to the merchant again."
              submit="Mark as not made"
              onSubmit={(reason) => markLost.mutateAsync({ id, reason })}
            />
          )}
        >
          Mark as not made
        </DialogButton>
      )}
      {can("retry") && (
        <DialogButton
          tone="primary"
          unavailable={cannotRequest}
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              title="Send the credit again?"
              description={`Tallyhouse first looks for the credit at Shopify. If Shopify does not have it, the merchant is credited ${formatMoney(money(amount, currency))}.`}
              submit="Send again"
              onSubmit={() => retry.mutateAsync({ id, attempts })}
            />
          )}
        >
          Send again
        </DialogButton>
      )}
      {can("send") && (
        <DialogButton
          tone="primary"
          unavailable={cannotDecide ?? obstacle ?? undefined}
          dialog={(props) => <ApprovalDialog {...props} note={note} />}
        >
          Approve
        </DialogButton>
      )}
    </>
  );
}
