"use client";

import { useMutation } from "@tanstack/react-query";
import { FileText } from "lucide-react";
import type { ComponentProps } from "react";
import { useApi } from "@/components/api";
import type { Button } from "@/components/button";
import { Checkbox } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { TextArea, TextField, useSchemaForm } from "@/components/form";
import { Changes } from "@/components/history";
import { Card } from "@/components/layout";
import { BillingStartFields, PlanField, useOfferedPlans } from "@/components/merchant-fields";
import { useDenial, useToday } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { TermsFields } from "@/components/terms-fields";
import { difference } from "@/domain/facts";
import { newAgreementSchema } from "@/domain/merchant";
import { agreementAt } from "@/domain/plans/agreement";
import { describeTerms } from "@/domain/plans/describe-terms";
import { termsSchema } from "@/domain/plans/terms";
import { startOfDay } from "@/domain/time";

function TermsDialog({ onClose }: Closable) {
  const { id: merchantId, agreement, agreements } = useMerchant();
  const form = useSchemaForm(newAgreementSchema, {
    planId: "",
    startsOn: useToday(),
    trialEndsOn: "",
    reason: "",
  });
  const record = useMutation(useApi().merchants.recordTerms.mutationOptions());

  const { planId, terms: negotiated, startsOn } = form.watch();
  const plan = useOfferedPlans().find(({ id }) => id === planId);
  const terms = termsSchema.safeParse(negotiated ?? plan?.terms).data;
  const replaced = agreementAt(agreements, startOfDay(startsOn));
  const changes =
    terms &&
    (replaced
      ? difference(describeTerms(replaced.terms), describeTerms(terms))
      : { before: null, after: describeTerms(terms) });
  // On the same plan, start from what the merchant has, so that earlier concessions are not lost.
  const startingTerms = planId === agreement?.planId ? agreement.terms : plan?.terms;
  const dropNegotiated = () => form.unregister("terms");

  return (
    <FormDialog
      wide
      title={agreement ? "Record new terms" : "Record the plan"}
      description="This records what the merchant has agreed to, and sends nothing to Shopify. Each order is priced at the terms in force when it was placed."
      submit="Record the terms"
      form={form}
      onSubmit={(values) => record.mutateAsync({ ...values, merchantId })}
      onClose={onClose}
    >
      <PlanField blank="Choose a plan" onChange={dropNegotiated} />
      {agreement ? (
        <TextField name="startsOn" label="In force from (UTC)" type="date" />
      ) : (
        <BillingStartFields trialHint="Blank gives the plan's trial." />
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
      {negotiated && <TermsFields />}
      {changes && (
        <div>
          <h3 className="font-medium text-[13px]">{replaced ? "What changes" : "The terms"}</h3>
          <Changes {...changes} />
        </div>
      )}
      {agreement && <TextArea name="reason" label="Reason" />}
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
  return (
    <Card flush>
      <Empty
        icon={FileText}
        title="This merchant has no plan yet"
        action={<TermsButton>Record terms by hand</TermsButton>}
      >
        Offer them a plan to approve at Shopify. To preview invoices without that, record their terms by hand.
      </Empty>
    </Card>
  );
}
