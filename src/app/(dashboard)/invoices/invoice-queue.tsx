"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { ReceiptText } from "lucide-react";
import { useState } from "react";
import { useApi } from "@/components/api";
import { ApproveDialog } from "@/components/approve-dialog";
import { Button, DownloadLink } from "@/components/button";
import { Checkbox, SearchBox, Select } from "@/components/controls";
import { DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import {
  FIGURE_COLUMNS,
  INVOICE_SORTS,
  type InvoiceColumn,
  invoiceHref,
  PERIOD_COLUMN,
  periodText,
} from "@/components/invoice-columns";
import { Card, PageHeader, Toolbar } from "@/components/layout";
import { useDenial } from "@/components/signed-in";
import { Empty } from "@/components/states";
import { INVOICE_LOOKS, optionsOf } from "@/components/status-badges";
import { ServerTable } from "@/components/table";
import { useFilter, useTableState } from "@/components/table-state";
import { Amount, Figures } from "@/components/values";
import { INVOICE_STATUSES } from "@/domain/invoices/lifecycle";
import { plural } from "@/domain/text";
import type { InvoiceRow } from "@/server/books/invoices";
import { SettingsButton } from "./settings-dialog";

const isApprovable = ({ status, amount }: InvoiceRow): boolean => status === "draft" && amount !== null;

export function InvoiceQueue() {
  const table = useTableState(INVOICE_SORTS);
  const [status, setStatus] = useFilter("status", ["owed", "overdue", "all", ...INVOICE_STATUSES]);
  const [flagged, setFlagged] = useFilter("flagged", ["yes", "no"]);
  const input = { ...table.query, status, flagged };
  const invoices = useQuery(
    useApi().invoices.list.queryOptions(input, { placeholderData: keepPreviousData }),
  );
  const denial = useDenial("invoices:review");

  const [ticked, setTicked] = useState<string[]>([]);
  const approvable = invoices.data?.rows.filter(isApprovable) ?? [];
  const chosen = approvable.filter(({ id }) => ticked.includes(id));
  const unflagged = approvable.filter(({ flags }) => flags.length === 0);
  const tick: InvoiceColumn = {
    header: "Select",
    right: true,
    cell: (invoice) =>
      isApprovable(invoice) && (
        <div className="relative z-10 ml-auto w-fit px-1">
          <Checkbox
            label={
              <span className="sr-only">{`Select ${invoice.merchant.name}, ${periodText(invoice)}`}</span>
            }
            checked={ticked.includes(invoice.id)}
            onChange={({ target }) =>
              setTicked(target.checked ? [...ticked, invoice.id] : ticked.filter((id) => id !== invoice.id))
            }
          />
        </div>
      ),
  };
  const columns: InvoiceColumn[] = [
    { header: "Merchant", cell: ({ merchant }) => merchant.name },
    { ...PERIOD_COLUMN, minor: true },
    ...FIGURE_COLUMNS,
    ...(denial || approvable.length === 0 ? [] : [tick]),
  ];
  const totals = invoices.data?.totals ?? [];

  return (
    <>
      <PageHeader
        title="Invoices"
        actions={
          <>
            <SettingsButton />
            <DialogButton
              tone="primary"
              unavailable={denial ?? (chosen.length === 0 ? "Select the drafts to approve." : undefined)}
              dialog={(props) => <ApproveDialog {...props} invoices={chosen} onDone={() => setTicked([])} />}
            >
              {chosen.length > 0 ? `Approve ${chosen.length} selected` : "Approve selected"}
            </DialogButton>
          </>
        }
      />
      {totals.length > 0 && (
        <Card
          title="Totals"
          description="The amount for Tallyhouse to collect on all matching invoices. Base fees are included only for direct invoices."
        >
          <Figures
            figures={Object.fromEntries(
              totals.map(({ amount, invoices: count }) => [
                `${plural(count, "invoice")} in ${amount.currency}`,
                <Amount key={amount.currency} value={amount} />,
              ]),
            )}
          />
        </Card>
      )}
      <Card flush>
        <Toolbar
          end={
            <div className="flex flex-wrap gap-2">
              {!denial && unflagged.length > 0 && (
                <Button onClick={() => setTicked(unflagged.map(({ id }) => id))}>Select the unflagged</Button>
              )}
              <DownloadLink href={downloadUrl("invoices.csv", input)} />
            </div>
          }
        >
          <SearchBox label="Merchant or invoice number" value={input.q} onSearch={table.search} />
          <Select
            aria-label="Status"
            options={{
              "": "To review",
              owed: "Not yet collected",
              overdue: "Overdue",
              ...optionsOf(INVOICE_LOOKS),
              all: "Everything",
            }}
            value={status ?? ""}
            onChange={({ target }) => setStatus(target.value)}
          />
          <Select
            aria-label="Flags"
            blank="Flagged or not"
            options={{ yes: "Flagged", no: "Unflagged" }}
            value={flagged ?? ""}
            onChange={({ target }) => setFlagged(target.value)}
          />
        </Toolbar>
        <ServerTable
          label="Invoices"
          query={invoices}
          columns={columns}
          state={table}
          keyOf={({ id }) => id}
          hrefOf={invoiceHref}
          empty={
            <Empty
              icon={ReceiptText}
              title={status || flagged || input.q ? "No invoice matches" : "Nothing to review"}
            >
              A draft appears here when a merchant's period ends.
            </Empty>
          }
        />
      </Card>
    </>
  );
}
