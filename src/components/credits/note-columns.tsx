import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { CREDIT_LOOKS, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { ServerTable } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Amount, Stacked, Time } from "@/components/values";
import type { CreditStatus } from "@/domain/credits/lifecycle";
import { creditNoteName } from "@/domain/credits/lifecycle";
import { ALL_CREDIT_CATEGORIES, CREDIT_NOTE_METHODS } from "@/domain/credits/request";
import { money } from "@/domain/money";
import type { CreditNoteRow } from "@/server/books/credits";
import type { StoredCreditNote } from "@/server/books/documents";

export const NOTE_SORTS = ["requestedAt", "amount", "number"] as const;
type NoteColumn = Column<CreditNoteRow, (typeof NOTE_SORTS)[number]>;

export const noteHref = ({ id }: { id: string }): string => `/credits/${id}`;

export const noteTitle = (note: StoredCreditNote): string =>
  `${CREDIT_NOTE_METHODS[note.method]} ${note.number ? creditNoteName(note) : "request"}`;

export const NOTE_COLUMNS = {
  note: {
    header: "Credit note",
    sort: "number",
    cell: (note) => (
      <Stacked detail={note.subject}>
        {noteTitle(note)} {note.test && <Badge tone="warn">Test</Badge>}
      </Stacked>
    ),
  },
  merchant: { header: "Merchant", minor: true, cell: ({ merchant }) => merchant.name },
  reason: { header: "Reason", minor: true, cell: ({ category }) => ALL_CREDIT_CATEGORIES[category] },
  status: { header: "Status", cell: ({ status }) => <StatusBadge look={CREDIT_LOOKS[status]} /> },
  asked: {
    header: "Requested",
    sort: "requestedAt",
    minor: true,
    cell: ({ requestedAt, requestedBy }) => (
      <Stacked detail={requestedBy}>
        <Time value={requestedAt} dayOnly />
      </Stacked>
    ),
  },
  amount: {
    header: "Amount",
    sort: "amount",
    right: true,
    cell: ({ amount, currency }) => <Amount value={money(amount, currency)} />,
  },
} satisfies Record<string, NoteColumn>;

/** A short table of credit notes, such as one merchant's or those that await approval. */
export function NoteTable({
  label,
  name,
  filter,
  empty,
}: {
  label: string;
  name: string;
  filter: { merchantId?: string; status?: CreditStatus };
  empty: string;
}) {
  const page = usePage(name);
  const notes = useQuery(
    useApi().credits.list.queryOptions(
      { ...filter, ...page.query, desc: !filter.status },
      { placeholderData: keepPreviousData },
    ),
  );
  const { note, merchant, reason, status, asked, amount } = NOTE_COLUMNS;
  return (
    <ServerTable
      label={label}
      query={notes}
      columns={[note, filter.merchantId ? status : merchant, reason, asked, amount]}
      state={page}
      keyOf={({ id }) => id}
      hrefOf={noteHref}
      empty={<p className="px-4 py-5 text-muted">{empty}</p>}
    />
  );
}
