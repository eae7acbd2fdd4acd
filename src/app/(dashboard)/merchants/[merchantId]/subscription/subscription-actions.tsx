"use client";

import { useMutation } from "@tanstack/react-query";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { ConfirmDialog, DialogButton } from "@/components/dialog";
import { useDenial, useMe } from "@/components/signed-in";
import { trialEndOf } from "@/domain/subscriptions/trial";
import type { StoredSubscription } from "@/server/accounts/merchants";
import type { SubscriptionsView } from "@/server/channels/offers";
import { BillingModeButton } from "./app-pricing";
import { CancelDialog, CapDialog, ChargeDialog, TrialDialog } from "./subscription-dialogs";
import { useWriteBlock } from "./use-subscriptions";

export function WithdrawButton({
  offer: { id: subscriptionId, merchantId, name, pricingHandle },
}: {
  offer: StoredSubscription;
}) {
  const withdraw = useMutation(
    useApi().subscriptions.withdraw.mutationOptions({
      onSuccess: ({ isLinkDead }) =>
        toast(
          isLinkDead
            ? "The offer is withdrawn."
            : "The offer is withdrawn, but Shopify has not disabled its link. If the merchant still approves it, Home will tell you.",
        ),
    }),
  );
  return (
    <DialogButton
      tone="quiet"
      unavailable={useDenial("subscriptions:write")}
      dialog={(props) => (
        <ConfirmDialog
          {...props}
          title={`Withdraw the offer of ${name}?`}
          description={`${pricingHandle ? "Remove the private plan at Shopify too." : "Tallyhouse asks Shopify to cancel the offer."} The merchant's plan stays as it is.`}
          submit="Withdraw the offer"
          onSubmit={() => withdraw.mutateAsync({ merchantId, subscriptionId, reason: "" })}
        />
      )}
    >
      Withdraw
    </DialogButton>
  );
}

const NO_SUBSCRIPTION = "There is no active subscription.";

export function SubscriptionActions({ view }: { view: SubscriptionsView }) {
  const { continuing } = view;
  const { agreement, billingMode } = useMerchant();
  const { now } = useMe();
  const block = useWriteBlock();
  const isTrialOver =
    continuing &&
    trialEndOf({ createdAt: continuing.createdAt, trialDays: continuing.terms.trialDays }) <= now;
  const trialBlock = isTrialOver
    ? "The trial has ended, so Shopify cannot extend it. Choose Change plan, and offer trial days instead."
    : agreement && !agreement.subscriptionId
      ? "These terms were recorded by hand. Correct the billing dates instead."
      : undefined;

  return (
    <div className="flex flex-wrap gap-2 border-line border-t pt-4">
      <DialogButton
        unavailable={
          block ??
          (continuing?.contract
            ? "Under App Pricing, you can extend a trial only in the Partner Dashboard."
            : trialBlock)
        }
        dialog={(props) => <TrialDialog {...props} fullTrialDays={view.fullTrialDays} />}
      >
        Extend the trial
      </DialogButton>
      <DialogButton
        unavailable={
          block ??
          (continuing
            ? continuing.terms.cap
              ? undefined
              : "This subscription has no cap."
            : NO_SUBSCRIPTION)
        }
        dialog={(props) => continuing && <CapDialog {...props} subscription={continuing} />}
      >
        Raise the cap
      </DialogButton>
      <DialogButton
        unavailable={
          block ?? (billingMode === "app_pricing" ? "App Pricing has no one-time charges." : undefined)
        }
        dialog={(props) => <ChargeDialog {...props} view={view} />}
      >
        One-time charge
      </DialogButton>
      <DialogButton
        unavailable={block ?? (continuing ? undefined : NO_SUBSCRIPTION)}
        dialog={(props) => continuing && <CancelDialog {...props} subscription={continuing} />}
      >
        Cancel the subscription{" "}
      </DialogButton>
      <BillingModeButton />
    </div>
  );
}
