"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { toast } from "sonner";
import { z } from "zod";
import { useApi } from "@/components/api";
import { useMerchant } from "@/components/current-merchant";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { TextField, useSchemaForm } from "@/components/form";
import { Card } from "@/components/layout";
import { useDenial, useMe } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { dayField } from "@/domain/fields";
import { PLATFORMS } from "@/domain/merchants/platforms";
import { type ReferralRule, referralRuleSchema } from "@/domain/orders/referral-rule";
import { addDays, isoDay } from "@/domain/time";

const backfillSchema = z.object({ since: dayField });

function RuleDialog({ rule, onClose }: Closable & { rule: ReferralRule }) {
  const { id: merchantId } = useMerchant();
  const form = useSchemaForm(referralRuleSchema, rule);
  const save = useMutation(useApi().orders.setReferralRule.mutationOptions());
  return (
    <FormDialog
      title="Referral rule"
      description="An order from Shopify or WooCommerce counts as referred if it meets any of these conditions, ignoring upper and lower case. The rule applies to orders as they arrive. To apply it to earlier orders, run a backfill."
      submit="Save the rule"
      form={form}
      onSubmit={(values) => save.mutateAsync({ merchantId, rule: values })}
      onClose={onClose}
    >
      <TextField name="discountPrefix" label="A discount code begins with" />
      <TextField name="tag" label="It has the tag" />
      <TextField name="noteAttribute" label="It has a value for the note attribute" />
    </FormDialog>
  );
}

function BackfillDialog({ onClose }: Closable) {
  const { id: merchantId } = useMerchant();
  const form = useSchemaForm(backfillSchema, { since: isoDay(addDays(useMe().now, -7)) });
  const start = useMutation(
    useApi().orders.backfill.mutationOptions({
      onSuccess: () => toast("The backfill has started. Its result will appear in the merchant's history."),
    }),
  );
  return (
    <FormDialog
      title="Backfill orders"
      description="Tallyhouse reads the orders that have changed at Shopify since this day. No order is counted twice. To reach back more than 60 days, the app needs the scope read_all_orders."
      submit="Start the backfill"
      form={form}
      onSubmit={({ since }) => start.mutateAsync({ merchantId, since })}
      onClose={onClose}
    >
      <TextField name="since" label="Changed since (UTC)" type="date" />
    </FormDialog>
  );
}

function describeRule({ discountPrefix, tag, noteAttribute }: ReferralRule): string {
  const parts = [
    discountPrefix && `a discount code that begins with ${discountPrefix}`,
    tag && `the tag ${tag}`,
    noteAttribute && `the note attribute ${noteAttribute}`,
  ].filter(Boolean);
  return parts.length > 0
    ? `An order is referred if it has ${parts.join(", or ")}.`
    : "There is no referral rule. An order is referred only if the app or an import says so.";
}

export function OrderSources() {
  const { id: merchantId, platform } = useMerchant();
  const rule = useQuery(useApi().orders.referralRule.queryOptions({ merchantId }));
  const denial = useDenial("orders:import");
  return (
    <Card
      title={platform === "other" ? "Orders from the store" : `Orders from ${PLATFORMS[platform]}`}
      actions={
        <>
          <DialogButton
            unavailable={denial}
            dialog={(props) => rule.data && <RuleDialog {...props} rule={rule.data} />}
          >
            Referral rule
          </DialogButton>
          {platform === "shopify" && (
            <DialogButton unavailable={denial} dialog={(props) => <BackfillDialog {...props} />}>
              Backfill
            </DialogButton>
          )}
        </>
      }
    >
      <Loaded query={rule} lines={1}>
        {(data) => <p className="text-muted">{describeRule(data)}</p>}
      </Loaded>
    </Card>
  );
}
