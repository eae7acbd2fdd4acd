"use client";

import { useMerchant } from "@/components/current-merchant";
import { DialogButton } from "@/components/dialog";
import { Card, WithAside } from "@/components/layout";
import { Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { Facts, Time } from "@/components/values";
import { isBilledDirectly } from "@/domain/merchants/platforms";
import { describeTerms } from "@/domain/plans/describe-terms";
import { describeDiscount } from "@/domain/plans/discount";
import { formatDay } from "@/domain/time";
import { AddOnsCard } from "./add-ons-card";
import { DirectCard } from "./direct-card";
import { BillingDatesDialog, DetailsDialog } from "./edit-dialogs";
import { MerchantHistory } from "./merchant-history";
import { PeriodSummary } from "./period-summary";
import { StoreSettingsButton } from "./store/settings-dialog";
import { Attention } from "./subscription/attention";
import { SubscriptionCard } from "./subscription/subscription-card";
import { TermsButton } from "./terms-dialog";

function TermsCard() {
  const { agreement, upcoming } = useMerchant();
  if (!agreement) return null;
  // Leave out the plan's trial length. The date on which this merchant's trial ends is shown elsewhere.
  const { Trial: _offered, ...terms } = describeTerms(agreement.terms);
  return (
    <Card title="Agreed terms" actions={!agreement.subscriptionId && <TermsButton>Change</TermsButton>}>
      {upcoming.map(({ id, planName, effectiveFrom }) => (
        <Notice key={id}>
          Moves to {planName} on {formatDay(effectiveFrom)}.
        </Notice>
      ))}
      <Facts
        facts={{
          Plan: agreement.planName,
          Since: <Time value={agreement.effectiveFrom} dayOnly />,
          ...terms,
          ...(agreement.addOns.some((line) => line.recurs) && {
            "Base fee": `${terms["Base fee"]}, add-ons included`,
          }),
          ...(agreement.discount && {
            Discount: describeDiscount(agreement.discount, agreement.terms.currency),
          }),
        }}
      />
    </Card>
  );
}

export function Overview() {
  const { agreement, email, shopId, createdAt, billingStartsAt, trialEndsAt, platform, hasStoreBilling } =
    useMerchant();
  const isDirect = isBilledDirectly({ platform });
  const [cannotEdit, cannotCorrect] = [useDenial("merchants:write"), useDenial("terms:write")];
  return (
    <WithAside
      aside={
        <>
          <TermsCard />
          {agreement && !agreement.subscriptionId && (
            <Card
              title="Billing dates"
              actions={
                <DialogButton
                  unavailable={cannotCorrect}
                  dialog={(props) => <BillingDatesDialog {...props} />}
                >
                  Correct
                </DialogButton>
              }
            >
              <Facts
                facts={{
                  "Billed from": <Time value={billingStartsAt} />,
                  "Trial ends": <Time value={trialEndsAt} />,
                }}
              />
            </Card>
          )}
          <Card
            title="Details"
            actions={
              <DialogButton unavailable={cannotEdit} dialog={(props) => <DetailsDialog {...props} />}>
                Edit
              </DialogButton>
            }
          >
            <Facts
              facts={{
                "E-mail": email,
                ...(!isDirect && { "Shop id": shopId }),
                Added: <Time value={createdAt} />,
              }}
            />{" "}
          </Card>
          {!isDirect && !hasStoreBilling && (
            <Card title="Store billing" actions={<StoreSettingsButton>Set up</StoreSettingsButton>}>
              <p className="text-muted">
                Switched off. Store billing is for an app that sells subscriptions or pre-orders to this
                merchant's shoppers.
              </p>
            </Card>
          )}
        </>
      }
    >
      <Attention />
      {isDirect ? <DirectCard /> : <SubscriptionCard />}
      <AddOnsCard />
      <PeriodSummary />
      <MerchantHistory />
    </WithAside>
  );
}
