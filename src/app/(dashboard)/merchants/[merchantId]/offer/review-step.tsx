"use client";

import { useMutation } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { z } from "zod";
import { PrivatePlanEntries } from "@/app/(dashboard)/merchants/[merchantId]/subscription/app-pricing";
import { useApi } from "@/components/api";
import { Button } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { Form, FormError, Submit, TextArea, useSchemaForm } from "@/components/form";
import { Card } from "@/components/layout";
import { useKeyed } from "@/components/new-key";
import { Consequences, Warnings } from "@/components/notice";
import { type Column, Table } from "@/components/table";
import { Amount, NONE } from "@/components/values";
import { optionalText } from "@/domain/fields";
import { formatMoney, subtract } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import type { Offer } from "@/domain/subscriptions/offer";
import type { ComparedPeriod, OfferReview } from "@/server/channels/offers";

const schema = z.object({ reason: optionalText(500) });

function termColumns({ current, offered }: OfferReview): Column<string>[] {
  const isChanged = (label: string) => current !== null && current[label] !== offered[label];
  return [
    { header: "Term", cell: (label) => <span className="text-muted">{label}</span> },
    ...(current ? [{ header: "Now", cell: (label: string) => current[label] ?? NONE }] : []),
    {
      header: "Offered",
      cell: (label) =>
        isChanged(label) ? (
          <mark className="-mx-1 rounded bg-accent-soft box-decoration-clone px-1 py-0.5 font-medium text-accent">
            {offered[label] ?? "None"}
          </mark>
        ) : (
          offered[label]
        ),
    },
  ];
}

const PERIOD_COLUMNS: Column<ComparedPeriod>[] = [
  { header: "Period", cell: ({ period }) => formatPeriod(period) },
  { header: "As agreed", right: true, cell: ({ agreed }) => <Amount value={agreed} /> },
  { header: "As offered", right: true, cell: ({ offered }) => <Amount value={offered} /> },
  {
    header: "Difference",
    right: true,
    minor: true,
    cell: ({ agreed, offered }) => (
      <Amount value={agreed && offered?.currency === agreed.currency ? subtract(offered, agreed) : null} />
    ),
  },
];

const CHANGE_COLUMNS: Column<OfferReview["changeByLine"][number]>[] = [
  { header: "Line", cell: ({ name }) => name },
  { header: "Amount", right: true, cell: ({ amount }) => <Amount value={amount} /> },
];

export function ReviewStep({
  offer,
  review,
  onBack,
}: {
  offer: Offer;
  review: OfferReview;
  onBack: () => void;
}) {
  const { id: merchantId } = useMerchant();
  const router = useRouter();
  const form = useSchemaForm(schema, { reason: "" });
  const send = useMutation(
    useApi().subscriptions.offer.mutationOptions({
      onSuccess: () => router.push(`/merchants/${merchantId}`),
    }),
  );
  const keyed = useKeyed();
  const { current, offered, consequences, chargedNow, warnings, periods, privatePlan, changeByLine } = review;
  return (
    <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,3fr)_minmax(0,2fr)]">
      <div className="min-w-0 space-y-5">
        <Card
          title="The terms"
          description={current ? "The terms that change are highlighted." : undefined}
          flush
        >
          <Table
            label="Terms"
            columns={termColumns(review)}
            rows={Object.keys({ ...offered, ...current })}
            keyOf={String}
          />
        </Card>
        {changeByLine.length > 0 && (
          <Card
            title="The rest of this period, by line"
            description="An estimate of Shopify's proration. A negative amount is a credit."
            flush
          >
            <Table
              label="Proration"
              columns={CHANGE_COLUMNS}
              rows={changeByLine}
              keyOf={({ name }) => name}
            />
          </Card>
        )}
        {periods.length > 0 && (
          <Card
            title="What recent periods would have cost"
            description="Both columns use the merchant's actual orders and usage. An annual fee appears in the period in which it renews."
            flush
          >
            <Table
              label="Recent periods"
              columns={PERIOD_COLUMNS}
              rows={periods}
              keyOf={({ period }) => period.start.getTime()}
            />
          </Card>
        )}
      </div>
      <Card title="What will happen">
        <Form
          form={form}
          onSubmit={({ reason }) => keyed((key) => send.mutateAsync({ merchantId, key, offer, reason }))}
        >
          <Consequences sentences={consequences} />
          <Warnings warnings={warnings} />
          {privatePlan && <PrivatePlanEntries entries={privatePlan} />}
          <TextArea
            name="reason"
            label="Reason (optional)"
            hint="Saved in the audit log. The merchant does not see it."
          />
          <FormError />
          <div className="flex flex-wrap justify-end gap-2">
            <Button onClick={onBack}>Back</Button>
            <Submit>
              {chargedNow
                ? `Charge ${formatMoney(chargedNow)} and send the offer`
                : privatePlan
                  ? "Record the private plan"
                  : "Send the offer"}
            </Submit>
          </div>
        </Form>
      </Card>
    </div>
  );
}
