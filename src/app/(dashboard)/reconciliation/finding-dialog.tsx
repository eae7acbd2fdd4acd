"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { toast } from "sonner";
import { z } from "zod";
import { useApi } from "@/components/api";
import { Labelled, Select } from "@/components/controls";
import type { Closable } from "@/components/dialog";
import { FormDialog, ResultDialog } from "@/components/dialog";
import { FieldRow, SelectField, TextArea, useSchemaForm } from "@/components/form";
import { Link } from "@/components/link";
import { Consequences } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { FINDING_LOOKS } from "@/components/status-badges";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Amount, Facts, Time } from "@/components/values";
import { reasonField } from "@/domain/fields";
import type { Money } from "@/domain/money";
import { money } from "@/domain/money";
import { FINDING_FIXES, FINDINGS } from "@/domain/reconciliation";
import type { FindingRow } from "@/server/office/reconciliation";

const closureSchema = z.object({ as: z.enum(["resolved", "dismissed", "fixed"]), note: reasonField });

export const stakeOf = ({ stake, currency }: FindingRow): Money | null =>
  stake === null || !currency ? null : money(stake, currency);

function hrefOf({ kind, merchantId, subjectId }: FindingRow): string {
  if (kind === "not_collected") return `/invoices/${subjectId}`;
  const isAboutPlan = ["plan_missing", "both_modes", "test_on_live_shop", "no_plan", "dead_token"].includes(
    kind,
  );
  return `/merchants/${merchantId}${isAboutPlan ? "" : "/billing"}`;
}

function Assignee({ finding: { id, assigneeId } }: { finding: FindingRow }) {
  const { reconciliation } = useApi();
  const { data: people = [] } = useQuery(reconciliation.assignees.queryOptions());
  const assign = useMutation(
    reconciliation.assign.mutationOptions({ ...TOAST_FAILURE, onSuccess: () => toast("Assigned.") }),
  );
  const denial = useDenial("reconciliation:run");
  const chosen = assign.variables && !assign.isError ? assign.variables.staffId : assigneeId;
  return (
    <Labelled label="Assigned to" hint={denial}>
      {(control) => (
        <Select
          {...control}
          disabled={Boolean(denial)}
          blank="Nobody"
          options={people.map((each): [string, string] => [each.id, each.name])}
          value={chosen ?? ""}
          onChange={({ target }) => assign.mutate({ id, staffId: target.value || null })}
        />
      )}
    </Labelled>
  );
}

function Sides({ finding }: { finding: FindingRow }) {
  const { ours, theirs, kind, merchant, raisedAt, closedBy, closedAt, note, status } = finding;
  return (
    <>
      <div className="grid gap-3 sm:grid-cols-2">
        {Object.entries({ "In Tallyhouse": ours, "At Shopify": theirs }).map(([side, text]) => (
          <div key={side} className="rounded-lg bg-canvas p-3">
            <h3 className="text-muted text-xs">{side}</h3>
            {text}
          </div>
        ))}
      </div>
      <Facts
        facts={{
          Merchant: (
            <Link className="link" href={hrefOf(finding)}>
              {merchant.name}
            </Link>
          ),
          "At stake": <Amount value={stakeOf(finding)} />,
          Raised: <Time value={raisedAt} />,
          ...(closedAt
            ? {
                [FINDING_LOOKS[status].label]: (
                  <>
                    {closedBy}, <Time value={closedAt} />
                  </>
                ),
                Note: note,
              }
            : { "What to do": FINDINGS[kind].action }),
        }}
      />
    </>
  );
}

export function FindingDialog({ finding, onClose }: Closable & { finding: FindingRow }) {
  const { id, kind, status } = finding;
  const form = useSchemaForm(closureSchema, { as: "resolved" });
  const close = useMutation(useApi().reconciliation.close.mutationOptions());
  const denial = useDenial("reconciliation:close");
  const dialog = { wide: true, title: FINDINGS[kind].label, onClose };
  if (status !== "open" || denial) {
    return (
      <ResultDialog {...dialog} description={status === "open" && denial}>
        <div className="space-y-4">
          <Sides finding={finding} />
          {status === "open" && <Assignee finding={finding} />}
        </div>
      </ResultDialog>
    );
  }
  const fix = kind === "plan_missing" || kind === "unconfirmed_report" ? FINDING_FIXES[kind] : null;
  const isFixing = fix && form.watch("as") === "fixed";
  return (
    <FormDialog
      {...dialog}
      danger={Boolean(isFixing)}
      submit={isFixing ? fix.label : "Close the finding"}
      dismiss="Leave it open"
      form={form}
      onSubmit={(values) => close.mutateAsync({ id, ...values })}
    >
      <Sides finding={finding} />
      <FieldRow>
        <Assignee finding={finding} />
        <SelectField
          name="as"
          label="Close it as"
          options={{
            ...(kind === "unconfirmed_report"
              ? { resolved: "Resolved: Shopify counted it" }
              : { resolved: "Resolved: it is dealt with", dismissed: "Dismissed: nothing to do" }),
            ...(fix && { fixed: `Resolved: ${fix.label.toLowerCase()}` }),
          }}
        />
      </FieldRow>
      {isFixing && <Consequences sentences={[fix.effect]} />}
      <TextArea name="note" label="Note" hint="A closed finding is not raised again for the same cause." />
    </FormDialog>
  );
}
