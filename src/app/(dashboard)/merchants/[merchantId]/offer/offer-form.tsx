"use client";

import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { ExtrasField } from "@/components/add-ons/extras-field";
import { useApi } from "@/components/api";
import { ButtonLink } from "@/components/button";
import { Labelled, Select } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { DiscountFields } from "@/components/discount-fields";
import {
  CheckField,
  FieldRow,
  Form,
  FormError,
  SelectField,
  Submit,
  TextField,
  useSchemaForm,
} from "@/components/form";
import { Card } from "@/components/layout";
import { useMe } from "@/components/signed-in";
import { Optional, Section, TermsFields } from "@/components/terms-fields";
import { selectionToKeepAddOns, withoutAddOnPrices } from "@/domain/add-ons/lines";
import { BLANK_TERMS } from "@/domain/plans/terms";
import { type Offer, offerSchema, REPLACEMENT_BEHAVIORS } from "@/domain/subscriptions/offer";
import { trialDaysLeft, trialDaysToOffer } from "@/domain/subscriptions/trial";
import { plural } from "@/domain/text";
import type { CatalogPlan } from "@/server/accounts/plans";
import type { OfferReview, SubscriptionsView } from "@/server/channels/offers";

const [CURRENT, NOTHING] = ["current", "nothing"];

const REPLACEMENT_HINTS = {
  standard:
    "The new terms apply at once. A downgrade from an annual plan, or a change of only the discount, waits until the paid period ends.",
  immediately: "Shopify prorates the rest of the period.",
  next_cycle: "The current terms apply until the next cycle starts.",
};

interface Props {
  plans: CatalogPlan[];
  view: SubscriptionsView;
  onReviewed(reviewed: { offer: Offer; review: OfferReview }): void;
}

export function OfferForm({ plans, view: { connection, continuing, picksAtShopify }, onReviewed }: Props) {
  const { id: merchantId, agreement, trialEndsAt } = useMerchant();
  const { now } = useMe();
  const held = continuing ?? (agreement && { ...agreement, name: agreement.planName });

  const startingFrom = (source: string): Offer => {
    const plan = plans.find(({ id }) => id === (source === CURRENT ? held?.planId : source));
    const { name, terms } = (source === CURRENT && held
      ? { name: held.name, terms: withoutAddOnPrices(held) }
      : plan) ?? {
      name: "",
      terms: { ...BLANK_TERMS, currency: connection?.currency ?? "USD" },
    };
    const trialDays = trialDaysToOffer(trialEndsAt, terms.trialDays, now);
    // Keep the merchant's discount only if it has no end. A limited discount would start over in the new offer.
    const discount = source === CURRENT && held?.discount?.intervals === null ? held.discount : null;
    return {
      planId: plan?.id ?? "",
      name,
      terms: { ...terms, trialDays, ...(picksAtShopify && { cap: null }) },
      isPrivatePlan: picksAtShopify || undefined,
      discount,
      discountCode: "",
      test: connection?.isDevelopment ?? false,
      replacement: "standard",
      extras: selectionToKeepAddOns(held ?? { terms }),
    };
  };

  const [source, setSource] = useState(held ? CURRENT : (plans[0]?.id ?? NOTHING));
  const form = useSchemaForm(offerSchema, startingFrom(source));
  const review = useMutation(
    useApi().subscriptions.reviewOffer.mutationOptions({ onSuccess: () => scrollTo({ top: 0 }) }),
  );
  const sources = {
    ...(held && { [CURRENT]: `Their current terms (${held.name})` }),
    ...Object.fromEntries(plans.map(({ id, name }) => [id, name])),
    [NOTHING]: "Nothing",
  };
  const startFrom = (chosen: string) => {
    setSource(chosen);
    form.reset(startingFrom(chosen));
  };

  return (
    <Card
      title="Offer a plan"
      description={
        picksAtShopify
          ? "Shopify has no API to create an App Pricing plan. Tallyhouse records the terms, and lists what you must enter in the Partner Dashboard as a private plan."
          : "Leave a plan as it is to offer it as standard. Any change makes it a custom plan for this merchant only."
      }
    >
      <Form
        form={form}
        onSubmit={async (offer) =>
          onReviewed({ offer, review: await review.mutateAsync({ merchantId, offer }) })
        }
      >
        <FieldRow>
          <Labelled label="Start from">
            {(control) => (
              <Select
                {...control}
                options={sources}
                value={source}
                onChange={({ target }) => startFrom(target.value)}
              />
            )}
          </Labelled>
          <TextField name="name" label="Name" hint="The merchant reads this on their Shopify bill." />
        </FieldRow>
        <TermsFields
          key={source}
          trialHint={
            trialEndsAt
              ? `The shop has ${plural(trialDaysLeft(trialEndsAt, now), "day")} of its trial left.`
              : undefined
          }
        />
        <ExtrasField key={`extras ${source}`} merchantId={merchantId} terms={form.watch("terms")} />
        <Section title="Discount">
          <Optional
            name="discount"
            label="Take something off the base fee"
            start={{ kind: "percentage", value: "", intervals: null }}
          >
            <DiscountFields />
          </Optional>
          <FieldRow>
            <TextField name="discountCode" label="Or a discount code" />
          </FieldRow>
        </Section>
        {!picksAtShopify && (
          <Section title="At Shopify">
            {continuing && (
              <SelectField
                name="replacement"
                label="Takes effect"
                options={REPLACEMENT_BEHAVIORS}
                hint={REPLACEMENT_HINTS[form.watch("replacement")]}
              />
            )}
            <CheckField name="test" label="A test subscription, for which Shopify charges nothing" />
          </Section>
        )}
        <FormError />
        <div className="flex justify-end gap-2 border-line border-t pt-4">
          <ButtonLink href={`/merchants/${merchantId}`}>Cancel</ButtonLink>
          <Submit>Review the offer</Submit>
        </div>
      </Form>
    </Card>
  );
}
