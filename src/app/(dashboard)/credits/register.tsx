"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Undo2, X } from "lucide-react";
import { useApi } from "@/components/api";
import { Button, DownloadLink } from "@/components/button";
import { SearchBox, Select } from "@/components/controls";
import { NOTE_COLUMNS, NOTE_SORTS, noteHref } from "@/components/credits/note-columns";
import { downloadUrl } from "@/components/files";
import { FilterSelect } from "@/components/filters";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { Empty, Loaded } from "@/components/states";
import { CREDIT_LOOKS, optionsOf } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { ServerTable, Table } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { Amount } from "@/components/values";
import { keysOf } from "@/domain/collections";
import { CREDIT_STATUSES } from "@/domain/credits/lifecycle";
import type { CreditCategory } from "@/domain/credits/request";
import { ALL_CREDIT_CATEGORIES, CREDIT_NOTE_METHODS } from "@/domain/credits/request";
import { dayField } from "@/domain/fields";
import { formatCount } from "@/domain/text";
import { formatMonth, startOfDay } from "@/domain/time";
import type { CreditTotal } from "@/server/books/credits";

const GROUPS = { category: "Reason", person: "Person", month: "Month" };
type Grouping = keyof typeof GROUPS;

function labelOf(by: Grouping, group: string): string {
  if (by === "month") return formatMonth(startOfDay(`${group}-01`));
  return by === "category" ? ALL_CREDIT_CATEGORIES[group as CreditCategory] : group;
}

function totalColumns(by: Grouping, choose: (group: string) => void): Column<CreditTotal>[] {
  return [
    {
      header: GROUPS[by],
      cell: ({ group }) => (
        <button type="button" className="link cursor-pointer py-0.5 text-left" onClick={() => choose(group)}>
          {labelOf(by, group)}
        </button>
      ),
    },
    { header: "Notes", right: true, minor: true, cell: ({ notes }) => formatCount(notes) },
    { header: "Credited", right: true, cell: ({ credited }) => <Amount value={credited} /> },
    { header: "Refunded", right: true, cell: ({ refunded }) => <Amount value={refunded} /> },
    { header: "Still owed", right: true, cell: ({ owed }) => <Amount value={owed} /> },
  ];
}

export function Register() {
  const { credits } = useApi();
  const table = useTableState(NOTE_SORTS, { desc: true });
  const [by = "category", setBy] = useFilter("by", keysOf(GROUPS));
  const [status, method] = [
    useFilter("status", CREDIT_STATUSES),
    useFilter("method", keysOf(CREDIT_NOTE_METHODS)),
  ];
  const groups = {
    category: useFilter("category", keysOf(ALL_CREDIT_CATEGORIES)),
    person: useFilter("person"),
    month: useFilter("month"),
  };
  const [[category], [person], [typedMonth]] = [groups.category, groups.person, groups.month];
  const month = dayField.safeParse(`${typedMonth}-01`).success ? typedMonth : undefined;
  const input = { ...table.query, status: status[0], method: method[0], category, person, month };
  const keep = { placeholderData: keepPreviousData };
  const notes = useQuery(credits.list.queryOptions(input, keep));
  const totals = useQuery(credits.totals.queryOptions({ ...input, page: 1, by }));
  return (
    <>
      <PageHeader
        title="Credits and refunds"
        description="To give a credit or a refund, start from a merchant's page, a charge or an invoice."
      />
      <Card
        flush
        title="Totals"
        description="The totals cover matching credit notes that were approved and not cancelled, and leave out tests. A note counts in the month of its approval (UTC)."
        actions={
          <Select
            aria-label="Totals by"
            options={{ category: "By reason", person: "By person", month: "By month" }}
            value={by}
            onChange={({ target }) => setBy(target.value)}
          />
        }
      >
        <Loaded query={totals}>
          {(rows) =>
            rows.length > 0 && (
              <Table
                label="Totals"
                columns={totalColumns(by, groups[by][1])}
                rows={rows}
                keyOf={({ group, owed }) => group + owed.currency}
              />
            )
          }
        </Loaded>
      </Card>
      <Card flush>
        <Toolbar end={<DownloadLink href={downloadUrl("credits.csv", input)} />}>
          <SearchBox label="Merchant, number, note or ticket" value={input.q} onSearch={table.search} />
          <FilterSelect
            label="Method"
            blank="Credits and refunds"
            options={CREDIT_NOTE_METHODS}
            filter={method}
          />
          <FilterSelect label="Status" blank="Any status" options={optionsOf(CREDIT_LOOKS)} filter={status} />
          <FilterSelect
            label="Reason"
            blank="Any reason"
            options={ALL_CREDIT_CATEGORIES}
            filter={groups.category}
          />
          {(["person", "month"] as const).map(
            (name) =>
              input[name] && (
                <Button
                  key={name}
                  icon={X}
                  aria-label={`Stop filtering by ${name}`}
                  onClick={() => groups[name][1](null)}
                >
                  {labelOf(name, input[name])}
                </Button>
              ),
          )}
        </Toolbar>
        <ServerTable
          label="Credit notes"
          query={notes}
          columns={Object.values(NOTE_COLUMNS)}
          state={table}
          keyOf={({ id }) => id}
          hrefOf={noteHref}
          empty={<Empty icon={Undo2} title="No credit or refund matches" />}
        />
      </Card>
    </>
  );
}
