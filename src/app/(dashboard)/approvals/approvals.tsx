"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { NoteTable } from "@/components/credits/note-columns";
import { UnclearAdjustments } from "@/components/credits/unclear-adjustments";
import type { Closable } from "@/components/dialog";
import { DialogButton, FormDialog } from "@/components/dialog";
import { FieldRow, TextField, useSchemaForm } from "@/components/form";
import { Card, PageHeader } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { keysOf } from "@/domain/collections";
import type { CreditLimits } from "@/domain/credits/request";
import { APPROVAL_LIMIT_CURRENCY, APPROVAL_LIMIT_DAYS, creditLimitsSchema } from "@/domain/credits/request";
import { formatMoney, parseMoney } from "@/domain/money";
import { ROLE_NAMES } from "@/domain/permissions";
import { WaitingReductions } from "./waiting-reductions";

function LimitsDialog({ limits, onClose }: Closable & { limits: CreditLimits }) {
  const save = useMutation(useApi().credits.setLimits.mutationOptions());
  return (
    <FormDialog
      title="Limits"
      description={`The most that each role may give back to one merchant without a second approver. All credits, refunds and changes that lowered a bill for that merchant in the last ${APPROVAL_LIMIT_DAYS} days count toward it. With a limit of 0, every request needs approval.`}
      submit="Save"
      form={useSchemaForm(creditLimitsSchema, limits)}
      onSubmit={save.mutateAsync}
      onClose={onClose}
    >
      <FieldRow>
        {keysOf(limits).map((role) => (
          <TextField
            key={role}
            name={role}
            label={`${ROLE_NAMES[role]} (${APPROVAL_LIMIT_CURRENCY})`}
            inputMode="decimal"
          />
        ))}
      </FieldRow>
    </FormDialog>
  );
}

export function Approvals() {
  const { data: limits } = useQuery(useApi().credits.limits.queryOptions());
  const each =
    limits &&
    keysOf(limits).map((role) => `${role} ${formatMoney(parseMoney(limits[role], APPROVAL_LIMIT_CURRENCY))}`);
  return (
    <>
      <PageHeader
        title="Approvals"
        description={
          each &&
          `A credit or refund needs a second approver if it is over the requester's limit. The limits for one merchant in ${APPROVAL_LIMIT_DAYS} days are: ${each.join(", ")}.`
        }
        actions={
          <DialogButton
            busy={!limits}
            unavailable={useDenial("credits:limit")}
            dialog={(props) => limits && <LimitsDialog {...props} limits={limits} />}
          >
            Limits
          </DialogButton>
        }
      />
      <UnclearAdjustments />
      <Card title="To approve" description="Oldest first." flush>
        <NoteTable
          label="To approve"
          name="requests"
          filter={{ status: "requested" }}
          empty="No request is waiting."
        />
      </Card>
      <WaitingReductions />
      <Card
        title="Refunds that await Shopify"
        description="Someone must enter each of these refunds in the Partner Dashboard. It stays here until a Partner transaction confirms it."
        flush
      >
        <NoteTable
          label="Awaiting Shopify"
          name="refunds"
          filter={{ status: "awaiting_shopify" }}
          empty="No refund is waiting."
        />
      </Card>
    </>
  );
}
