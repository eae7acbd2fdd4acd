"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import { ScrollText } from "lucide-react";
import { toast } from "sonner";
import { useApi } from "@/components/api";
import { Button, DownloadLink } from "@/components/button";
import { Select } from "@/components/controls";
import { useMerchant } from "@/components/current-merchant";
import { downloadUrl } from "@/components/files";
import { useDayRange } from "@/components/filters";
import { Card, Toolbar } from "@/components/layout";
import { Notice } from "@/components/notice";
import { useDenial } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { type Column, ServerTable } from "@/components/table";
import { useFilter, usePage } from "@/components/table-state";
import { TOAST_FAILURE } from "@/components/toast-failure";
import { Amount, Figures, NONE, Stacked, Time } from "@/components/values";
import { currencyField } from "@/domain/fields";
import { plural } from "@/domain/text";
import type { StatementRow, StatementView } from "@/server/office/statements";

const COLUMNS: Column<StatementRow>[] = [
  {
    header: "Movement",
    cell: ({ movement, document }) => (
      <Stacked detail={document}>
        <span className="font-medium">{movement}</span>
      </Stacked>
    ),
  },
  { header: "Date (UTC)", minor: true, cell: ({ occurredAt }) => <Time value={occurredAt} dayOnly /> },
  {
    header: "Change",
    right: true,
    cell: ({ change }) => (change.minor === 0n ? NONE : <Amount value={change} />),
  },
  { header: "Balance", right: true, cell: ({ balance }) => <Amount value={balance} /> },
];

function Issues({ issues }: Pick<StatementView, "issues">) {
  const api = useApi().statements;
  const { id: merchantId } = useMerchant();
  const denial = useDenial("reconciliation:close");
  const dismiss = useMutation(api.dismissIssue.mutationOptions(TOAST_FAILURE));
  const verify = useMutation(
    api.verify.mutationOptions({
      ...TOAST_FAILURE,
      onSuccess: ({ differences }) =>
        differences > 0
          ? toast.error(`The books still have ${plural(differences, "difference")}.`)
          : toast.success("The books pass their check. Charges and credits go on."),
    }),
  );
  const differences = issues.filter(({ parks }) => parks);
  return (
    <>
      {differences.length > 0 && (
        <Notice
          tone="bad"
          action={
            <Button
              unavailable={denial}
              busy={verify.isPending}
              onClick={() => verify.mutate({ merchantId })}
            >
              Check again
            </Button>
          }
        >
          <p className="font-medium">
            The ledger disagrees with this merchant's documents. Nothing is charged or given back until it
            agrees.
          </p>
          <ul className="mt-1 list-disc space-y-0.5 pl-4">
            {differences.map(({ id, detail }) => (
              <li key={id}>{detail}</li>
            ))}
          </ul>
        </Notice>
      )}
      {issues
        .filter(({ parks }) => !parks)
        .map(({ id, detail }) => (
          <Notice
            key={id}
            tone="warn"
            action={
              <Button unavailable={denial} busy={dismiss.isPending} onClick={() => dismiss.mutate({ id })}>
                Mark as seen
              </Button>
            }
          >
            {detail}
          </Notice>
        ))}
    </>
  );
}

export function StatementScreen() {
  const pages = usePage();
  const { range, inputs } = useDayRange();
  const [currency, setCurrency] = useFilter("currency");
  const input = { ...range, merchantId: useMerchant().id, currency: currencyField.safeParse(currency).data };
  const query = useQuery(
    useApi().statements.view.queryOptions(
      { ...input, ...pages.query },
      { placeholderData: keepPreviousData },
    ),
  );
  const statement = query.data;
  return (
    <>
      <Issues issues={statement?.issues ?? []} />
      <Card
        title="Statement"
        description="Every movement of money on this merchant's account, newest first. The balance is what they owe, and is negative in their favour."
        actions={
          <>
            <DownloadLink href={downloadUrl("statement.csv", input)}>CSV</DownloadLink>
            <DownloadLink href={downloadUrl("statement.pdf", input)}>PDF</DownloadLink>
          </>
        }
        flush
      >
        <Toolbar>
          {inputs}
          {statement && statement.currencies.length > 1 && (
            <Select
              aria-label="Currency"
              options={Object.fromEntries(statement.currencies.map((code) => [code, code]))}
              value={statement.currency}
              onChange={({ target }) => setCurrency(target.value)}
            />
          )}
        </Toolbar>
        {statement && (
          <div className="px-4 pb-4">
            <Figures
              figures={{
                "Opening balance": <Amount value={statement.opening} />,
                "Closing balance": <Amount value={statement.closing} />,
              }}
            />
          </div>
        )}
        <ServerTable
          label="Movements"
          query={query}
          columns={COLUMNS}
          state={pages}
          keyOf={({ id }) => id}
          hrefOf={({ path }) => path ?? undefined}
          empty={<Empty icon={ScrollText} title="No money moved in this time" />}
        />
      </Card>
    </>
  );
}
