"use client";

import { useMutation } from "@tanstack/react-query";
import { FileText } from "lucide-react";
import type { ComponentProps } from "react";
import { z } from "zod";
import { ExtrasField } from "@/components/add-ons/extras-field";
import { useApi } from "@/components/api";
import type { Button } from "@/components/button";
import { Checkbox } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { TextArea, TextField, useSchemaForm } from "@/components/form";
import { Changes } from "@/components/history";
import { Card } from "@/components/layout";
import { BillingStartFields, PlanField, useOfferedPlans } from "@/components/merchant-fields";
import { Notice } from "@/components/notice";
import { useDenial, useToday } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { TermsFields } from "@/components/terms-fields";
import { addOnLineName, selectionToKeepAddOns, withoutAddOnPrices } from "@/domain/add-ons/lines";
import { changedValues } from "@/domain/labelled-values";
import { agreementAt } from "@/domain/merchants/agreement";
import { oneTimeAddOnsStartingAt } from "@/domain/merchants/grants";
import { newAgreementSchema } from "@/domain/merchants/merchant";
import { isBilledDirectly, termsFor } from "@/domain/merchants/platforms";
import { describeTerms } from "@/domain/plans/describe-terms";
import { termsSchema } from "@/domain/plans/terms";
import { isoDay, startOfDay } from "@/domain/time";

function TermsDialog({ onClose }: Closable) {
  const merchant = useMerchant();
  const { id: merchantId, agreement, agreements } = merchant;
  const isDirect = isBilledDirectly(merchant);
  const hasBegun = agreements.length > 0;
  const today = useToday();
  const form = useSchemaForm(newAgreementSchema, {
    planId: "",
    startsOn: today,
    trialEndsOn: "",
    reason: "",
    extras:
      isDirect && agreement
        ? selectionToKeepAddOns(agreement, isoDay(agreement.effectiveFrom) === today)
        : undefined,
  });
  const record = useMutation(useApi().merchants.recordTerms.mutationOptions());

  const { planId, terms: negotiated, startsOn, extras } = form.watch();
  const plan = useOfferedPlans().find(({ id }) => id === planId);
  const listed = plan && termsFor(merchant, plan.terms);
  const terms = termsSchema.safeParse(negotiated ?? listed).data;
  const replaced = agreementAt(agreements, startOfDay(startsOn));
  const changes =
    terms &&
    (replaced
      ? changedValues(describeTerms(withoutAddOnPrices(replaced)), describeTerms(terms))
      : { before: null, after: describeTerms(terms) });
  // On the same plan, start from what the merchant has, so that earlier concessions are not lost.
  const startingTerms = planId === agreement?.planId ? withoutAddOnPrices(agreement) : listed;
  const day = z.iso.date().safeParse(startsOn).data;
  const withdrawn = oneTimeAddOnsStartingAt(agreements, startOfDay(startsOn)).filter(
    ({ addOn, bundle }) =>
      !extras?.addOns?.some((pick) => pick.addOn === addOn) &&
      !extras?.bundles?.some((pick) => pick.bundle === bundle?.handle),
  );
  const dropNegotiated = () => form.unregister("terms");

  return (
    <FormDialog
      wide
      title={agreement ? "Record new terms" : "Record the plan"}
      description={`This records what the merchant has agreed to${isDirect ? ". A change within a period is prorated by days, line by line" : ", and sends nothing to Shopify"}. Each order is priced at the terms in force when it was placed.`}
      submit="Record the terms"
      form={form}
      onSubmit={(values) => record.mutateAsync({ ...values, merchantId })}
      onClose={onClose}
    >
      <PlanField isDirect={isDirect} blank="Choose a plan" onChange={dropNegotiated} />
      {hasBegun ? (
        <TextField name="startsOn" label="In force from (UTC)" type="date" />
      ) : (
        <BillingStartFields trialHint="Leave blank to use the plan's trial." />
      )}
      {plan && (
        <Checkbox
          label="Negotiated terms, for this merchant only"
          checked={Boolean(negotiated)}
          onChange={() =>
            negotiated ? dropNegotiated() : form.setValue("terms", structuredClone(startingTerms))
          }
        />
      )}
      {negotiated && <TermsFields isDirect={isDirect} />}
      {isDirect && plan && <ExtrasField merchantId={merchantId} startsOn={day} terms={terms ?? listed} />}
      {withdrawn.length > 0 && (
        <Notice tone="warn">
          These terms replace the ones that begin on the same day, which removes{" "}
          {withdrawn.map(addOnLineName).join(", ")}. To keep an add-on, select it again.
        </Notice>
      )}
      {changes && (
        <div>
          <h3 className="font-medium text-[13px]">{replaced ? "What changes" : "The terms"}</h3>
          <Changes {...changes} />
        </div>
      )}
      {hasBegun && <TextArea name="reason" label="Reason" />}
    </FormDialog>
  );
}

export function TermsButton(button: ComponentProps<typeof Button>) {
  return (
    <DialogButton
      {...button}
      unavailable={useDenial("terms:write")}
      dialog={(props) => <TermsDialog {...props} />}
    />
  );
}

export function NoPlan() {
  const isDirect = isBilledDirectly(useMerchant());
  return (
    <Card flush>
      <Empty
        icon={FileText}
        title="This merchant has no plan yet"
        action={<TermsButton>Record terms by hand</TermsButton>}
      >
        {isDirect
          ? "Record the merchant's terms to start invoicing them."
          : "Offer them a plan to approve at Shopify. To preview invoices without that, record their terms by hand."}
      </Empty>
    </Card>
  );
}
