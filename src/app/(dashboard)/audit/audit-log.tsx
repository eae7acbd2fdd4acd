"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { DownloadLink } from "@/components/button";
import { SearchBox } from "@/components/controls";
import { downloadUrl } from "@/components/files";
import { FilterSelect, useDayRange } from "@/components/filters";
import { MERCHANT_TOPICS, Timeline } from "@/components/history";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { useFilter, useTableState } from "@/components/table-state";
import { keysOf } from "@/domain/collections";

const TOPICS = {
  ...MERCHANT_TOPICS,
  plan: "Plans",
  discount: "Discount codes",
  rate: "Exchange rates",
  staff: "Staff",
  settings: "Settings",
};

export function AuditLog() {
  const { history } = useApi();
  const table = useTableState(["time"]);
  const { data: people = [] } = useQuery(history.actors.queryOptions());
  const [topic, person] = [useFilter("topic", keysOf(TOPICS)), useFilter("person")];
  const { range, inputs } = useDayRange();
  const input = { ...table.query, ...range, topic: topic[0], staffId: person[0] };
  const entries = useQuery(history.audit.queryOptions(input, { placeholderData: keepPreviousData }));
  return (
    <>
      <PageHeader
        title="Audit log"
        description="Every change that staff have made, on screen or at the command line. The database refuses to alter or delete an entry."
      />
      <Card flush>
        <Toolbar end={<DownloadLink href={downloadUrl("audit-log.csv", input)} />}>
          <SearchBox label="Merchant, action or reason" value={input.q} onSearch={table.search} />
          <FilterSelect
            label="Person"
            blank="Anyone"
            options={people.map(({ id, name }): [string, string] => [id, name])}
            filter={person}
          />
          <FilterSelect label="Kind of entry" blank="Everything" options={TOPICS} filter={topic} />
          {inputs}
        </Toolbar>
        <Timeline query={entries} state={table} namesMerchants />
      </Card>
    </>
  );
}
