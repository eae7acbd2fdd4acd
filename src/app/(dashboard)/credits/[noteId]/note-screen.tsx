"use client";

import { useQuery } from "@tanstack/react-query";
import { useParams } from "next/navigation";
import type { ReactNode } from "react";
import { useEffect } from "react";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { noteTitle } from "@/components/credits/note-columns";
import { NoteReply, NoteStanding, useNote } from "@/components/credits/note-standing";
import { UnclearAdjustments } from "@/components/credits/unclear-adjustments";
import { Timeline } from "@/components/history";
import { invoiceHref } from "@/components/invoice-columns";
import { Card, PageHeader, WithAside } from "@/components/layout";
import { Link } from "@/components/link";
import { Notice, Warnings } from "@/components/notice";
import { Loaded } from "@/components/states";
import { CREDIT_LOOKS, StatusBadge } from "@/components/status-badges";
import { usePage } from "@/components/table-state";
import { Amount, Facts, Figures, Time } from "@/components/values";
import { ALL_CREDIT_CATEGORIES } from "@/domain/credits/request";
import { money } from "@/domain/money";
import type { CreditNoteView } from "@/server/books/credits";
import { NoteActions } from "./note-actions";

function factsOf(note: CreditNoteView): Record<string, ReactNode> {
  const {
    subject,
    invoiceId,
    category,
    ticketUrl,
    requestedBy,
    requestedAt,
    approvedBy,
    approvedAt,
    reference,
    transactions,
  } = note;
  return {
    For: invoiceId ? (
      <Link className="link" href={invoiceHref({ id: invoiceId })}>
        {subject}
      </Link>
    ) : (
      subject
    ),
    Reason: ALL_CREDIT_CATEGORIES[category],
    Note: <span className="whitespace-pre-wrap">{note.note}</span>,
    ...(ticketUrl && {
      Ticket: (
        <a className="link wrap-anywhere" href={ticketUrl} target="_blank" rel="noreferrer">
          {ticketUrl}
        </a>
      ),
    }),
    Requested: (
      <>
        {requestedBy}, <Time value={requestedAt} />
      </>
    ),
    ...(approvedAt && {
      Approved: (
        <>
          {approvedBy}, <Time value={approvedAt} />
        </>
      ),
    }),
    ...(reference && { Reference: reference }),
    ...(transactions.length > 0 && {
      Transaction: transactions.map(({ id, createdAt }) => (
        <div key={id}>
          {id.split("/").at(-1)}, <Time value={createdAt} />
        </div>
      )),
    }),
  };
}

function NoteBody({ note }: { note: CreditNoteView }) {
  const { id, merchantId, merchant, amount, currency, charge, obstacle, warnings } = note;
  const page = usePage();
  const history = useQuery(useApi().history.list.queryOptions({ merchantId, subjectId: id, ...page.query }));
  const { refetch } = history;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a change of status adds a history entry
  useEffect(() => void refetch(), [note.status]);
  return (
    <>
      <PageHeader
        back={{ href: "/credits", label: "Credits and refunds" }}
        title={noteTitle(note)}
        badge={
          <>
            <StatusBadge look={CREDIT_LOOKS[note.status]} />
            {note.test && <Badge tone="warn">Test</Badge>}
          </>
        }
        description={
          <Link className="link" href={`/merchants/${merchantId}`}>
            {merchant.name}
          </Link>
        }
        actions={<NoteActions note={note} />}
      />
      <WithAside
        aside={
          <Card title="History" flush>
            <Timeline query={history} state={page} />
          </Card>
        }
      >
        {note.entry && <UnclearAdjustments merchantId={merchantId} />}
        <Card>
          <NoteStanding note={note} />
          {obstacle && !note.entry && (
            <Notice tone="bad">This request can no longer be approved. {obstacle}</Notice>
          )}
          <Warnings warnings={warnings} />
          <NoteReply note={note} />
        </Card>
        <Card>
          <Figures
            figures={{
              Amount: <Amount value={money(amount, currency)} />,
              ...(charge && {
                "Of a charge of": <Amount value={charge.amount} />,
                "Charge paid": charge.paidAt ? <Time value={charge.paidAt} dayOnly /> : "Not yet",
              }),
            }}
          />
          <Facts facts={factsOf(note)} />
        </Card>
      </WithAside>
    </>
  );
}

export function NoteScreen() {
  const query = useNote(useParams<{ noteId: string }>().noteId);
  return (
    <Loaded query={query} lines={8}>
      {(note) => <NoteBody note={note} />}
    </Loaded>
  );
}
