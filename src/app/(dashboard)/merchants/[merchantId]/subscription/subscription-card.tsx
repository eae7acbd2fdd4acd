"use client";

import { useMutation } from "@tanstack/react-query";
import { RefreshCw } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { useApi } from "@/components/api";
import { ApprovalLink } from "@/components/approval-link";
import { Badge } from "@/components/badge";
import { Button } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { Card } from "@/components/layout";
import { Notice } from "@/components/notice";
import { ReconcileButton } from "@/components/reconcile-button";
import { useMe } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { StatusBadge, SUBSCRIPTION_LOOKS } from "@/components/status-badges";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Amount, Time } from "@/components/values";
import { CONNECTION_STATES, isTransientFailure } from "@/domain/connection";
import { formatMoney, money, parseMoney } from "@/domain/money";
import { describeBaseFee } from "@/domain/plans/describe-terms";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import { formatAge } from "@/domain/time";
import type { SubscriptionsView } from "@/server/channels/offers";
import { ContractDetails, PrivatePlanEntries } from "./app-pricing";
import { SubscriptionActions, WithdrawButton } from "./subscription-actions";
import { useMoneyAtStake, useSubscriptions } from "./use-subscriptions";

function ConnectionNotice({ connection }: Pick<SubscriptionsView, "connection">) {
  const { now } = useMe();
  if (!connection || connection.state === "ok" || connection.state === "unchecked") return null;
  const { state, syncedAt } = connection;
  const { label, advice } = CONNECTION_STATES[state];
  return (
    <Notice tone={state === "uninstalled" ? "neutral" : isTransientFailure(state) ? "warn" : "bad"}>
      <strong className="font-medium">{label}.</strong> {advice}{" "}
      {syncedAt &&
        state !== "uninstalled" &&
        `What is shown is the last known state, from ${formatAge(syncedAt, now)}.`}
    </Notice>
  );
}

function Summary({ view: { inForce, continuing } }: { view: SubscriptionsView }) {
  const {
    trialEndsAt,
    billingEndsAt,
    upcoming: [next],
  } = useMerchant();
  const { now } = useMe();
  const owed = useMoneyAtStake().data?.owed ?? [];
  const facts: Record<string, ReactNode> = {};
  if (trialEndsAt && trialEndsAt > now) facts["Trial ends"] = <Time value={trialEndsAt} dayOnly />;
  if (next?.subscriptionId) facts[`Moves to ${next.planName}`] = <Time value={next.effectiveFrom} dayOnly />;
  else if (continuing?.status === "active" && continuing.periodEnd && continuing.periodEnd > now)
    facts["Next charge"] = <Time value={continuing.periodEnd} dayOnly />;
  else if (billingEndsAt)
    facts[billingEndsAt > now ? "Paid until" : "Ended"] = <Time value={billingEndsAt} dayOnly />;
  if (continuing?.terms.cap) {
    const { currency, cap } = continuing.terms;
    facts["Cap used"] = (
      <>
        <Amount value={money(continuing.balanceUsed ?? 0n, currency)} /> of{" "}
        <Amount value={parseMoney(cap.amount, currency)} />
      </>
    );
  }
  if (owed.length > 0)
    facts["Not yet charged"] = owed.map((amount) => (
      <div key={amount.currency}>
        <Amount value={amount} />
      </div>
    ));

  return (
    <>
      {inForce ? (
        <p className="flex flex-wrap items-center gap-2">
          <span className="font-semibold text-base">{inForce.name}</span>
          {/* Shopify reports an annual subscription as cancelled even while its paid year is still running. */}
          {inForce.status === "cancelled" ? (
            <Badge tone="info">Runs to its end</Badge>
          ) : (
            <StatusBadge look={SUBSCRIPTION_LOOKS[inForce.status]} />
          )}
          {inForce.contract && <Badge>App Pricing</Badge>}
          {inForce.test && <Badge tone="warn">Test</Badge>}
          <span className="text-muted">{describeBaseFee(inForce.terms)}</span>
        </p>
      ) : (
        <p className="text-muted">No subscription is in force at Shopify.</p>
      )}
      {Object.keys(facts).length > 0 && (
        <dl className="flex flex-wrap gap-x-10 gap-y-2">
          {Object.entries(facts).map(([label, value]) => (
            <div key={label}>
              <dt className="text-muted text-xs">{label}</dt>
              <dd className="font-medium">{value}</dd>
            </div>
          ))}
        </dl>
      )}
    </>
  );
}

function Waiting({ title, action, children }: { title: string; action?: ReactNode; children: ReactNode }) {
  return (
    <div className="space-y-2 rounded-lg border border-line bg-canvas p-3">
      <div className="flex flex-wrap items-center justify-between gap-2">
        <h3 className="font-medium">
          {title} <StatusBadge look={SUBSCRIPTION_LOOKS.pending} />
        </h3>
        {action}
      </div>
      {children}
    </div>
  );
}

export function SubscriptionCard() {
  const api = useApi();
  const { id: merchantId } = useMerchant();
  const { now } = useMe();
  const query = useSubscriptions();
  const sync = useMutation(api.subscriptions.sync.mutationOptions(TOAST_FAILURE));
  const { mutate: syncIfStale, isPending: isRefreshing } = useMutation(
    api.subscriptions.syncIfStale.mutationOptions(),
  );
  useEffect(() => syncIfStale({ merchantId }), [syncIfStale, merchantId]);

  const connection = query.data?.connection;
  const age = connection?.syncedAt
    ? `Read from Shopify ${formatAge(connection.syncedAt, now)}`
    : "Not read from Shopify yet";
  const isUninstalled = connection?.state === "uninstalled";
  return (
    <Card
      title="Subscription"
      description={query.data && (isRefreshing ? `${age}. Checking…` : age)}
      actions={
        <>
          <ReconcileButton scope={{ merchantId }} whom="this merchant" />
          <Button
            icon={RefreshCw}
            busy={sync.isPending}
            unavailable={isUninstalled ? "The app is not installed on this shop." : undefined}
            onClick={() => sync.mutate({ merchantId })}
          >
            Sync now
          </Button>
        </>
      }
    >
      <Loaded query={query} lines={3}>
        {(view) => (
          <>
            <ConnectionNotice connection={view.connection} />
            <Summary view={view} />
            {view.continuing && <ContractDetails subscription={view.continuing} />}
            {view.offer && (
              <Waiting
                title={`Offer of ${view.offer.name}, ${describeBaseFee(view.offer.terms)}`}
                action={<WithdrawButton offer={view.offer} />}
              >
                {view.privatePlan ? (
                  <PrivatePlanEntries entries={view.privatePlan} />
                ) : (
                  <ApprovalLink url={view.offer.confirmationUrl} expiresAt={lapsesAt(view.offer)} />
                )}
              </Waiting>
            )}
            {view.capRequest && view.continuing && (
              <Waiting
                title={`A cap of ${formatMoney(parseMoney(view.capRequest.amount, view.continuing.terms.currency))}`}
              >
                <ApprovalLink url={view.capRequest.confirmationUrl} />
              </Waiting>
            )}
            <SubscriptionActions view={view} />
          </>
        )}
      </Loaded>
    </Card>
  );
}
