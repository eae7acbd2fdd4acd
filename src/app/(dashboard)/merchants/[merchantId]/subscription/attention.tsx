"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import { Button, ButtonLink, DownloadLink } from "@/components/button";
import { CreditDialog } from "@/components/credits/credit-dialog";
import { UnclearAdjustments } from "@/components/credits/unclear-adjustments";
import { useMerchant } from "@/components/current-merchant";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { formatMoney } from "@/domain/money";
import { FINDINGS } from "@/domain/reconciliation";
import { plural } from "@/domain/text";
import { formatDay } from "@/domain/time";
import { useMoneyAtStake, useSubscriptions } from "./use-subscriptions";

function DataRequests() {
  const api = useApi();
  const { id: merchantId, hasStoreBilling } = useMerchant();
  const { data: requests = [] } = useQuery(api.privacy.openRequests.queryOptions({ merchantId }));
  const answer = useMutation(api.privacy.markAnswered.mutationOptions());
  const denial = useDenial("privacy:answer");
  return requests.map(({ id, receivedAt }) => (
    <Notice
      key={id}
      tone="warn"
      action={
        <div className="flex flex-wrap gap-2">
          {" "}
          {!denial && <DownloadLink href={downloadUrl("shopper-data.csv", { id })}>Their data</DownloadLink>}
          {!denial && hasStoreBilling && (
            <DownloadLink href={downloadUrl("shopper-contracts.csv", { id })}>Their contracts</DownloadLink>
          )}
          <DialogButton
            unavailable={denial}
            dialog={(props) => (
              <ConfirmDialog
                {...props}
                title="Has the merchant been sent the data?"
                description="Tallyhouse then erases the shopper's identity from this request, so you cannot download the file again."
                submit="Mark as sent"
                onSubmit={() => answer.mutateAsync({ id })}
              />
            )}
          >
            Mark as sent
          </DialogButton>
        </div>
      }
    >
      A shopper asked on {formatDay(receivedAt)} to see their data. Send it to the merchant within 30 days.
    </Notice>
  ));
}

function CreditBalance() {
  const { id: merchantId } = useMerchant();
  const balances = useMoneyAtStake().data?.creditBalances ?? [];
  const denial = useDenial("invoices:review");
  // The dialog's state lives here because the notice disappears once the balance is given back.
  const [currency, setCurrency] = useState<string>();
  return (
    <>
      {balances.map((balance) => (
        <Notice
          key={balance.currency}
          action={
            <Button unavailable={denial} aria-haspopup="dialog" onClick={() => setCurrency(balance.currency)}>
              Give it back now
            </Button>
          }
        >
          {formatMoney(balance)} in the merchant's favour is carried to the next invoice.
        </Notice>
      ))}
      {currency && (
        <CreditDialog
          merchantId={merchantId}
          source={{ kind: "balance", currency }}
          onClose={() => setCurrency(undefined)}
        />
      )}
    </>
  );
}

function OpenFindings() {
  const { id: merchantId } = useMerchant();
  const { data } = useQuery(useApi().reconciliation.findings.queryOptions({ merchantId }));
  if (!data?.total) return null;
  return (
    <Notice
      tone="warn"
      action={<ButtonLink href={`/reconciliation?merchant=${merchantId}`}>Open</ButtonLink>}
    >
      Reconciliation found: {[...new Set(data.rows.map(({ kind }) => FINDINGS[kind].label))].join("; ")}.
    </Notice>
  );
}

/** The notices about this merchant that need a person's attention. */
export function Attention() {
  const { id: merchantId, name } = useMerchant();
  const { data } = useSubscriptions();
  const dismiss = useMutation(useApi().subscriptions.dismissAlert.mutationOptions(TOAST_FAILURE));
  const denial = useDenial("subscriptions:write");
  return (
    <>
      {data && data.unsettledOperations > 0 && (
        <Notice
          tone="bad"
          action={<ButtonLink href={`/operations?q=${encodeURIComponent(name)}`}>Settle</ButtonLink>}
        >
          {plural(data.unsettledOperations, "operation")} failed or got no answer from Shopify.
        </Notice>
      )}
      {data?.all.map(
        ({ id, alert }) =>
          alert && (
            <Notice
              key={id}
              tone="warn"
              action={
                <Button
                  unavailable={denial}
                  onClick={() => dismiss.mutate({ merchantId, subscriptionId: id })}
                >
                  Mark as seen
                </Button>
              }
            >
              {alert}
            </Notice>
          ),
      )}
      <UnclearAdjustments merchantId={merchantId} />
      <CreditBalance />
      <OpenFindings />
      <DataRequests />
    </>
  );
}
