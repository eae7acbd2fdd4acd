"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { useApi } from "@/components/api";
import { ApprovalLink } from "@/components/approval-link";
import { Checkbox } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, FormDialog, ResultDialog } from "@/components/dialog";
import { CheckField, FieldRow, TextArea, TextField, useSchemaForm } from "@/components/form";
import { useKeyed } from "@/components/new-key";
import { Consequences } from "@/components/notice";
import { useMe } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { formatMoney, parseMoney } from "@/domain/money";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import {
  cancellationSchema,
  capRaiseSchema,
  oneTimeChargeSchema,
  trialExtensionSchema,
} from "@/domain/subscriptions/offer";
import { plural } from "@/domain/text";
import { addDays, formatDay, later } from "@/domain/time";
import type { StoredSubscription } from "@/server/accounts/merchants";
import type { SubscriptionsView } from "@/server/channels/offers";
import { useMoneyAtStake, useSubscriptions } from "./use-subscriptions";

export function CancelDialog({ subscription, onClose }: Closable & { subscription: StoredSubscription }) {
  // Keep the subscription that was on screen when the dialog opened, so that a newer one is never cancelled.
  const [{ id: subscriptionId, merchantId, name, terms, periodEnd, contract }] = useState(subscription);
  const form = useSchemaForm(cancellationSchema, { prorate: false });
  const cancel = useMutation(useApi().subscriptions.cancel.mutationOptions());
  const keyed = useKeyed();
  const stake = useMoneyAtStake();
  const [prorate, atCycleEnd] = form.watch(["prorate", "atCycleEnd"]);
  const { inForce, offer } = useSubscriptions().data ?? {};
  const paidPlan = inForce && inForce.id !== subscriptionId ? inForce : null;
  const runsOn = (paidPlan || atCycleEnd || (terms.interval === "annual" && !prorate)) && periodEnd;
  return (
    <FormDialog
      danger
      title={`Cancel ${name}?`}
      submit="Cancel the subscription"
      dismiss="Keep it"
      form={form}
      onSubmit={(values) =>
        keyed((key) => cancel.mutateAsync({ ...values, key, merchantId, subscriptionId }))
      }
      onClose={onClose}
    >
      {contract && !prorate && <CheckField name="atCycleEnd" label="At the end of the cycle" />}
      {!paidPlan && !atCycleEnd && <CheckField name="prorate" label="Credit the unused days" />}
      <Loaded query={stake} lines={2}>
        {({ settlement, unusedCredit }) => (
          <Consequences
            sentences={[
              ...settlement,
              runsOn
                ? `${paidPlan?.name ?? name} runs on until ${formatDay(periodEnd)}, and no plan follows.`
                : "The plan ends now.",
              prorate
                ? `Shopify credits the merchant ${unusedCredit ? `about ${formatMoney(unusedCredit)}` : "any unused days"}, at our cost.`
                : "Nothing is credited.",
              ...(offer ? [`The open offer of ${offer.name} is withdrawn.`] : []),
              "This cannot be undone. To come back, the merchant must approve a new offer.",
            ]}
          />
        )}
      </Loaded>
      <TextArea name="reason" label="Reason" />
    </FormDialog>
  );
}

export function TrialDialog({ fullTrialDays, onClose }: Closable & { fullTrialDays: number }) {
  const { id: merchantId, trialEndsAt } = useMerchant();
  const { now } = useMe();
  const form = useSchemaForm(trialExtensionSchema, { days: 7 });
  const [isReset, setReset] = useState(false);
  const extend = useMutation(useApi().subscriptions.extendTrial.mutationOptions());
  const keyed = useKeyed();
  const days = trialExtensionSchema.shape.days.safeParse(form.watch("days")).data;
  const endsAt = isReset
    ? addDays(now, fullTrialDays)
    : days && addDays(later(trialEndsAt ?? now, now), days);
  const toggleReset = () => {
    form.resetField("days");
    setReset(!isReset);
  };
  return (
    <FormDialog
      title="Extend the trial"
      submit={isReset ? "Reset the trial" : "Extend the trial"}
      form={form}
      onSubmit={({ reason }) =>
        keyed((key) => extend.mutateAsync({ key, merchantId, reason, days: isReset ? undefined : days }))
      }
      onClose={onClose}
    >
      {!isReset && <TextField name="days" label="Days to add" count />}
      {fullTrialDays > 0 && (
        <Checkbox
          label={`Reset it instead: the full ${plural(fullTrialDays, "day")} from today`}
          checked={isReset}
          onChange={toggleReset}
        />
      )}
      {endsAt && (
        <Consequences
          sentences={[
            `The trial will end on ${formatDay(endsAt)}. Nothing is charged until then. You cannot shorten the trial afterwards.`,
          ]}
        />
      )}
      <TextArea name="reason" label="Reason" />
    </FormDialog>
  );
}

export function CapDialog({
  subscription: {
    merchantId,
    terms: { cap, currency },
  },
  onClose,
}: Closable & { subscription: StoredSubscription }) {
  const form = useSchemaForm(capRaiseSchema, {});
  const raise = useMutation(useApi().subscriptions.raiseCap.mutationOptions());
  const keyed = useKeyed();
  return (
    <FormDialog
      title="Raise the cap"
      description={`You get a link for the merchant to approve. Until they do, the cap stays at ${formatMoney(parseMoney(cap?.amount ?? "0", currency))}.`}
      submit="Get the approval link"
      form={form}
      onSubmit={(values) => keyed((key) => raise.mutateAsync({ ...values, key, merchantId }))}
      onClose={onClose}
    >
      <TextField name="amount" label={`New cap (${currency})`} inputMode="decimal" />
    </FormDialog>
  );
}

export function ChargeDialog({
  view: { continuing, connection },
  onClose,
}: Closable & { view: SubscriptionsView }) {
  const { id: merchantId } = useMerchant();
  const form = useSchemaForm(oneTimeChargeSchema, {
    currency: continuing?.terms.currency ?? connection?.currency ?? "USD",
    test: connection?.isDevelopment ?? false,
  });
  const charge = useMutation(useApi().charges.chargeOnce.mutationOptions());
  const keyed = useKeyed();
  if (charge.data) {
    return (
      <ResultDialog
        title="The charge awaits approval"
        description={`${charge.data.name}. The link is also under Billing.`}
        onClose={onClose}
      >
        <ApprovalLink url={charge.data.confirmationUrl} expiresAt={lapsesAt(charge.data)} />
      </ResultDialog>
    );
  }
  return (
    <FormDialog
      staysOpen
      title="Make a one-time charge"
      description="You get a link that works for 48 hours and cannot be withdrawn. The merchant is charged once, when they approve it."
      submit="Get the approval link"
      form={form}
      onSubmit={(values) => keyed((key) => charge.mutateAsync({ key, merchantId, charge: values }))}
      onClose={onClose}
    >
      <TextField name="name" label="What it is for" hint="The merchant reads this on their Shopify bill." />
      <FieldRow>
        <TextField name="amount" label="Amount" inputMode="decimal" />
        <TextField name="currency" label="Currency" maxLength={3} />
      </FieldRow>
      <CheckField name="test" label="A test, for which Shopify charges nothing" />
    </FormDialog>
  );
}
