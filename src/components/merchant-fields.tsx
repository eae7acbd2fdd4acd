"use client";

// The fields that the forms for adding and editing a merchant share.

import { useQuery } from "@tanstack/react-query";
import { termsFor } from "@/domain/merchants/platforms";
import { describeBaseFee } from "@/domain/plans/describe-terms";
import type { CatalogPlan } from "@/server/accounts/plans";
import { useApi } from "./api";
import { FieldRow, SelectField, TextField } from "./form";

export function useOfferedPlans(): CatalogPlan[] {
  return useQuery(useApi().plans.list.queryOptions()).data?.filter(({ archived }) => !archived) ?? [];
}

export function PlanField({
  blank,
  isDirect,
  onChange,
}: {
  blank: string;
  isDirect: boolean;
  onChange?: () => void;
}) {
  const options = useOfferedPlans().map(({ id, name, terms }): [string, string] => [
    id,
    `${name} · ${describeBaseFee(termsFor({ platform: isDirect ? "other" : "shopify" }, terms))}${terms.successFee ? ` + ${terms.successFee.rate}%` : ""}`,
  ]);
  return <SelectField name="planId" label="Plan" blank={blank} options={options} onChange={onChange} />;
}

export function ContactFields({ isDirect }: { isDirect: boolean }) {
  return (
    <FieldRow>
      <TextField name="email" label="Billing e-mail (optional)" type="email" />
      {!isDirect && <TextField name="shopId" label="Shop id (optional)" />}
    </FieldRow>
  );
}

export function BillingStartFields({ trialHint }: { trialHint: string }) {
  return (
    <FieldRow>
      <TextField
        name="startsOn"
        label="Bill from (UTC)"
        type="date"
        hint="Earlier orders are never billed, but count among a customer's first orders."
      />
      <TextField
        name="trialEndsOn"
        label="Trial ends (UTC)"
        type="date"
        hint={`Periods count from this day, which may be in the past. ${trialHint}`}
      />
    </FieldRow>
  );
}
