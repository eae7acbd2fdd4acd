"use client";

import { useMutation } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { DialogButton } from "@/components/dialog";
import { Notice } from "@/components/notice";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial } from "@/components/signed-in";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { Amount, Stacked } from "@/components/values";
import type { Meter } from "@/domain/app-pricing/contract";
import { BILLING_MODES } from "@/domain/app-pricing/contract";
import { formatMoney } from "@/domain/money";
import { nearestMoney } from "@/domain/rounding";
import { formatCount } from "@/domain/text";
import { formatDay } from "@/domain/time";
import type { StoredSubscription } from "@/server/accounts/merchants";

function describeTiers({ mode, tiers }: Meter): string {
  const each = tiers.map(
    ({ upTo, unitPrice, flatPrice }) =>
      `${unitPrice} each${flatPrice === "0" ? "" : ` and ${flatPrice} flat`}${upTo ? ` up to ${formatCount(upTo)}` : ""}`,
  );
  return `${each.join(", then ")}${mode === "volume" && tiers.length > 1 ? ", by volume" : ""}`;
}

export function ContractDetails({
  subscription: { contract, isMissing },
}: {
  subscription: StoredSubscription;
}) {
  if (!contract) return null;
  const { meters, currency, pending, endsWithCycle, endsAt, legacyId } = contract;
  const turn = formatDay(new Date(endsAt));
  const columns: Column<Meter>[] = [
    {
      header: "Shopify's meter",
      cell: (meter) => <Stacked detail={describeTiers(meter)}>{meter.handle}</Stacked>,
    },
    { header: "This cycle", right: true, cell: ({ quantity }) => quantity },
    { header: "Cost", right: true, cell: ({ cost }) => <Amount value={nearestMoney(cost, currency)} /> },
  ];
  return (
    <>
      {isMissing && (
        <Notice tone="warn">
          Shopify no longer shows this subscription, but has not reported a cancellation. Tallyhouse keeps the
          plan until it does, or until finance ends the plan under Reconciliation.
        </Notice>
      )}
      {endsWithCycle && <Notice tone="warn">The subscription is cancelled, and ends on {turn}.</Notice>}
      {pending && !endsWithCycle && (
        <Notice>
          The merchant moves to {pending.name}, {formatMoney(nearestMoney(pending.baseFee, pending.currency))}
          , on {turn}.
        </Notice>
      )}
      {meters.length > 0 && (
        <div className="-mx-4">
          <Table label="Meters" columns={columns} rows={meters} keyOf={({ handle }) => handle} />
        </div>
      )}
      {legacyId && (
        <p className="text-muted text-xs">
          Migrated from the Billing API subscription {legacyId.split("/").at(-1)}.
        </p>
      )}
    </>
  );
}

export function PrivatePlanEntries({ entries }: { entries: Record<string, string> }) {
  return (
    <>
      <p className="text-muted">
        Create a private plan with these values in the Partner Dashboard. Once the merchant picks that plan,
        Tallyhouse links it to these terms by its handle.
      </p>
      <dl className="grid gap-x-4 gap-y-1.5 sm:grid-cols-[auto_1fr]">
        {Object.entries(entries).map(([label, value]) => (
          <div key={label} className="contents">
            <dt className="text-muted">{label}</dt>
            <dd className="wrap-anywhere select-all font-medium">{value}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

export function BillingModeButton() {
  const { id: merchantId, billingMode } = useMerchant();
  const setMode = useMutation(useApi().appPricing.setMode.mutationOptions());
  const mode = billingMode === "app_pricing" ? "billing_api" : "app_pricing";
  const description =
    mode === "app_pricing"
      ? "Use this for a merchant whom Shopify has migrated, or who picks a plan on Shopify's pricing page. Tallyhouse then checks the Partner API for their plan each hour. Once it finds one, it sends their usage and fees to Shopify as usage reports."
      : "Tallyhouse stops asking the Partner API for this merchant's plan.";
  return (
    <DialogButton
      unavailable={useDenial("subscriptions:write")}
      dialog={(props) => (
        <ReasonDialog
          {...props}
          title={`Bill through ${BILLING_MODES[mode]}?`}
          description={description}
          submit="Switch"
          onSubmit={(reason) => setMode.mutateAsync({ merchantId, mode, reason })}
        />
      )}
    >
      Switch to {BILLING_MODES[mode]}
    </DialogButton>
  );
}
