"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { ExternalLink, RefreshCw } from "lucide-react";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { CopyField } from "@/components/copy-field";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { Notice, Warnings } from "@/components/notice";
import { OperationActions } from "@/components/operation-actions";
import { useDenial, useMe } from "@/components/signed-in";
import { CREDIT_LOOKS } from "@/components/status-badges";
import { TOAST_FAILURE } from "@/components/toast-failure";
import type { CreditStatus } from "@/domain/credits/lifecycle";
import type { CreditNoteView } from "@/server/books/credits";

const WATCH_EVERY_MS = 5000;
const MOVING: CreditStatus[] = ["requested", "sending", "unknown", "pending", "awaiting_shopify"];

export function useNote(id: string) {
  return useQuery(
    useApi().credits.get.queryOptions(
      { id },
      {
        refetchInterval: ({ state: { data } }) =>
          data && MOVING.includes(data.status) ? WATCH_EVERY_MS : false,
      },
    ),
  );
}

function CheckButton({ merchantId }: { merchantId: string }) {
  const check = useMutation(
    useApi().credits.check.mutationOptions({
      ...TOAST_FAILURE,
      onSuccess: () => toast("The latest status has been read from Shopify."),
    }),
  );
  return (
    <Button icon={RefreshCw} busy={check.isPending} onClick={() => check.mutate({ merchantId })}>
      Check at Shopify
    </Button>
  );
}

function RefundEntry({
  note,
  entry: { values, url, caveats, mayBeMade },
}: {
  note: CreditNoteView;
  entry: NonNullable<CreditNoteView["entry"]>;
}) {
  const { id, merchantId, takenBy, takenById, viaSupport } = note;
  const isMine = useMe().id === takenById;
  const take = useMutation(useApi().credits.takeRefund.mutationOptions());
  const denial = useDenial("credits:request");
  const step = viaSupport
    ? `${viaSupport} Only Shopify Support can refund it: give them these values.`
    : "Shopify has no API for refunds. In the Partner Dashboard, open the store's charge and refund exactly this amount, once.";
  return (
    <div className="space-y-3">
      <Notice action={<CheckButton merchantId={merchantId} />}>
        {isMine ? step : `${takenBy} is responsible for entering this refund at Shopify.`} The refund stays
        open until a Partner transaction confirms it.
      </Notice>
      <Warnings
        warnings={[
          ...(mayBeMade
            ? [
                "Shopify has given money back that may be this refund. Match it under Approvals, and do not enter it again.",
              ]
            : []),
          ...caveats,
        ]}
      />
      <div className="grid gap-3 sm:grid-cols-2">
        {Object.entries(values).map(([label, value]) => (
          <CopyField key={label} label={label} value={value} />
        ))}
      </div>
      {isMine ? (
        <a
          href={url}
          target="_blank"
          rel="noreferrer"
          className="link inline-flex items-center gap-1 font-medium"
        >
          Open the Partner Dashboard <ExternalLink aria-hidden className="size-4" />
        </a>
      ) : (
        <DialogButton
          unavailable={denial}
          dialog={(props) => (
            <ConfirmDialog
              {...props}
              title="Take this refund over?"
              description={`Ask ${takenBy} first. If they have entered it and you do too, Shopify pays it twice.`}
              submit="Take it over"
              onSubmit={() => take.mutateAsync({ id })}
            />
          )}
        >
          Take it over
        </DialogButton>
      )}
    </div>
  );
}

function sentenceOf({ status, overLimit, problem, method, isDirect, number }: CreditNoteView): string {
  if (isDirect && number)
    return method === "credit"
      ? "The credit has been added to the merchant's balance."
      : "The refund has been taken off the merchant's balance. Finance sends the money.";
  const sentences: Partial<Record<CreditStatus, string>> = {
    requested: `This request is waiting for another person's approval. Nothing has been sent. ${overLimit}`,
    sending: "The credit is being sent to Shopify.",
    unknown:
      "Shopify did not answer, so the merchant may or may not have this credit. Tallyhouse keeps looking for the credit at Shopify, and never sends it again by itself.",
    pending: "Shopify has accepted the credit, but has not applied it yet.",
    applied: "Shopify has applied the credit.",
    failed: `The credit was not issued, and is still owed. ${problem}`,
    refunded: "A Partner transaction confirms the refund.",
  };
  return sentences[status] ?? `The ${method} was ${status}: ${problem}`;
}

/** Shows the status of a credit or a refund, and what a person must do next. */
export function NoteStanding({ note }: { note: CreditNoteView }) {
  const { status, entry, operation, merchantId } = note;
  if (entry && note.obstacle)
    return (
      <Notice tone="bad">
        Do not enter this refund at Shopify, because more money has been given back since it was approved.{" "}
        {note.obstacle} Cancel the refund instead.
      </Notice>
    );
  if (entry) return <RefundEntry note={note} entry={entry} />;
  const action = operation ? (
    <OperationActions operation={operation} />
  ) : (
    status === "pending" && <CheckButton merchantId={merchantId} />
  );
  return (
    <Notice tone={CREDIT_LOOKS[status].tone} action={action}>
      {sentenceOf(note)}
    </Notice>
  );
}

export function NoteReply({ note: { reply } }: { note: CreditNoteView }) {
  return reply && <CopyField multiline label="For your reply" value={reply} />;
}
