"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { useForm } from "react-hook-form";
import { useApi } from "@/components/api";
import { type Closable, DialogButton, FormDialog } from "@/components/dialog";
import { Card } from "@/components/layout";
import { Link } from "@/components/link";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial, useMe } from "@/components/signed-in";
import { type Column, ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Amount, Stacked } from "@/components/values";
import { SELF_APPROVAL_MESSAGE } from "@/domain/credits/lifecycle";
import { formatMoney } from "@/domain/money";
import { formatDay } from "@/domain/time";
import type { ReductionRow } from "@/server/office/reductions";

function ApproveDialog({ request, onClose }: Closable & { request: ReductionRow }) {
  const { id, summary, merchantName, amounts, overLimit, details, requestedBy, reason } = request;
  const approve = useMutation(useApi().reductions.approve.mutationOptions());
  return (
    <FormDialog
      title={`${summary}?`}
      description={`This lowers what ${merchantName} was already billed by ${amounts.map(formatMoney).join(" and ")}, which comes off their next bills. ${overLimit}`}
      submit="Approve"
      form={useForm()}
      onSubmit={() => approve.mutateAsync({ id })}
      onClose={onClose}
    >
      {reason && (
        <p>
          {requestedBy} gave this reason: {reason}
        </p>
      )}
      {details.length > 0 && (
        <div>
          <p className="text-muted">The change is made now, and is recorded as:</p>
          <ul className="mt-1 list-disc pl-5">
            {[...new Set(details)].map((line) => (
              <li key={line}>{line}</li>
            ))}
          </ul>
        </div>
      )}
    </FormDialog>
  );
}

function Decision({ request }: { request: ReductionRow }) {
  const { reductions } = useApi();
  const reject = useMutation(reductions.reject.mutationOptions());
  const withdraw = useMutation(reductions.withdraw.mutationOptions());
  const isOwn = useMe().id === request.requestedById;
  const denial = useDenial("credits:approve");
  const [verb, end] = isOwn ? ["Withdraw", withdraw] : ["Reject", reject];
  return (
    <div className="flex flex-wrap justify-end gap-2">
      <DialogButton
        unavailable={isOwn ? undefined : denial}
        dialog={(props) => (
          <ReasonDialog
            {...props}
            title={`${verb} this request?`}
            description="The change is not made, and what was billed stays as it is."
            submit={verb}
            onSubmit={(reason) => end.mutateAsync({ id: request.id, reason })}
          />
        )}
      >
        {verb}
      </DialogButton>
      <DialogButton
        tone="primary"
        unavailable={isOwn ? SELF_APPROVAL_MESSAGE : denial}
        dialog={(props) => <ApproveDialog {...props} request={request} />}
      >
        Approve
      </DialogButton>
    </div>
  );
}

const COLUMNS: Column<ReductionRow>[] = [
  {
    header: "Change",
    cell: ({ summary, merchantId, merchantName }) => (
      <Stacked
        detail={
          <Link href={`/merchants/${merchantId}`} className="link">
            {merchantName}
          </Link>
        }
      >
        {summary}
      </Stacked>
    ),
  },
  {
    header: "Asked",
    minor: true,
    cell: ({ requestedAt, requestedBy, decidedBy }) => (
      <Stacked
        detail={decidedBy ? `${requestedBy}. ${decidedBy} approved it, but it is not made yet.` : requestedBy}
      >
        {formatDay(requestedAt)}
      </Stacked>
    ),
  },
  {
    header: "Lowers by",
    right: true,
    cell: ({ amounts }) =>
      amounts.map((amount) => (
        <div key={amount.currency}>
          <Amount value={amount} />
        </div>
      )),
  },
  { header: "Decision", right: true, cell: (request) => <Decision request={request} /> },
];

/** The changes that would lower a billed amount by more than their requester's limit. */
export function WaitingReductions() {
  const page = usePage("changes");
  const requests = useQuery(
    useApi().reductions.waiting.queryOptions(page.query, { placeholderData: keepPreviousData }),
  );
  return (
    <Card
      title="Changes that lower a bill"
      description="Reversed usage, new terms, excluded orders and imports that lower what was already billed. None takes effect until it is approved."
      flush
    >
      <ServerTable
        label="Changes that lower a bill"
        query={requests}
        columns={COLUMNS}
        state={page}
        keyOf={({ id }) => id}
        empty={<p className="px-4 py-5 text-muted">No change is waiting.</p>}
      />
    </Card>
  );
}
