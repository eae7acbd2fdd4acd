"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useParams } from "next/navigation";
import { useApi } from "@/components/api";
import { ApprovalLink } from "@/components/approval-link";
import { ButtonLink } from "@/components/button";
import { noteHref, noteTitle } from "@/components/credits/note-columns";
import { Timeline } from "@/components/history";
import { InvoiceStatusBadge } from "@/components/invoice-status-badge";
import { Card, PageHeader, WithAside } from "@/components/layout";
import { Link } from "@/components/link";
import { Notice } from "@/components/notice";
import { useOrderRowsState } from "@/components/order-rows";
import { RateButton } from "@/components/rate-dialog";
import { Loaded } from "@/components/states";
import { CREDIT_LOOKS, INVOICE_LOOKS } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Amount, Facts, Stacked, Time } from "@/components/values";
import { sumOf } from "@/domain/collections";
import { uncollectedAmount } from "@/domain/invoices/derived-values";
import { FLAG_LABELS } from "@/domain/invoices/flags";
import { invoiceName, isAwaitingCollection, isBilled, isInReview } from "@/domain/invoices/lifecycle";
import { money } from "@/domain/money";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import { formatTime } from "@/domain/time";
import type { StoredCreditNote } from "@/server/books/documents";
import type { InvoiceView } from "@/server/books/invoices";
import { PaymentCard } from "./direct-payment";
import { InvoiceActions } from "./invoice-actions";
import { InvoiceLines } from "./invoice-lines";
import { InvoiceOrders } from "./invoice-orders";

const WATCH_EVERY_MS = 10_000;

function Notices({ invoice }: { invoice: InvoiceView }) {
  const { status, flags, reason, obstacle, collectAt } = invoice;
  return (
    <>
      {reason && (
        <Notice tone={status === "held" ? "warn" : "neutral"}>
          {INVOICE_LOOKS[status].label}: {reason}
        </Notice>
      )}
      {isInReview(invoice) &&
        flags.map(({ kind, reason: why, rate }) => (
          <Notice
            key={why}
            tone={rate ? "bad" : "warn"}
            action={rate && <RateButton start={rate}>Add the rate</RateButton>}
          >
            <strong className="font-medium">{FLAG_LABELS[kind]}.</strong> {why}
          </Notice>
        ))}
      {obstacle && (
        <Notice
          tone="warn"
          action={<ButtonLink href={`/merchants/${invoice.merchantId}`}>Open the subscription</ButtonLink>}
        >
          {obstacle}
        </Notice>
      )}
      {isAwaitingCollection(invoice) && !obstacle && collectAt && (
        <Notice>
          {invoice.charges.some(({ status: own }) => own === "pending")
            ? "This invoice has been reported to App Pricing. It counts as charged once Shopify's meter shows it."
            : `It will be charged from ${formatTime(collectAt)}.`}
        </Notice>
      )}
    </>
  );
}

function CollectionCard({ invoice }: { invoice: InvoiceView }) {
  const { collected, carried, currency, charges, approvedBy, approvedAt, status } = invoice;
  const shown = (minor: bigint) => <Amount value={money(minor, currency)} />;
  const awaiting = charges.find((charge) => charge.status === "pending" && charge.kind === "one_time");
  if (!approvedAt || status === "void") return null;
  return (
    <Card
      title="Collection"
      description="An amount is charged once Shopify has accepted it, and paid once a Partner transaction shows that the merchant paid."
    >
      <Facts
        facts={{
          Approved: (
            <>
              {approvedBy}, <Time value={approvedAt} />
            </>
          ),
          Charged: (
            <Link className="link" href={`/merchants/${invoice.merchantId}/billing`}>
              {shown(collected)}
            </Link>
          ),
          Paid: shown(sumOf(charges, ({ sale, amount }) => (sale ? amount : 0n))),
          ...(carried !== 0n && { "To the balance": shown(carried) }),
          [status === "written_off" ? "Written off" : "To charge"]: (
            <Amount value={uncollectedAmount(invoice)} />
          ),
        }}
      />
      {awaiting && <ApprovalLink url={awaiting.confirmationUrl} expiresAt={lapsesAt(awaiting)} />}
    </Card>
  );
}

function CreditNotesCard({ invoice: { creditNotes } }: { invoice: InvoiceView }) {
  if (creditNotes.length === 0) return null;
  const columns: Column<StoredCreditNote>[] = [
    {
      header: "Credit note",
      cell: (note) => <Stacked detail={CREDIT_LOOKS[note.status].label}>{noteTitle(note)}</Stacked>,
    },
    {
      header: "Amount",
      right: true,
      cell: ({ amount, currency }) => <Amount value={money(amount, currency)} />,
    },
  ];
  return (
    <Card title="Credits and refunds" flush>
      <Table
        label="Credits and refunds"
        columns={columns}
        rows={creditNotes}
        keyOf={({ id }) => id}
        hrefOf={noteHref}
      />
    </Card>
  );
}

function InvoiceBody({ invoice }: { invoice: InvoiceView }) {
  const { id, merchantId, merchant } = invoice;
  const api = useApi();
  const [rows, historyPage] = [useOrderRowsState(), usePage("history")];
  const keep = { placeholderData: keepPreviousData };

  const history = useQuery(
    api.history.list.queryOptions({ merchantId, subjectId: id, ...historyPage.query }, keep),
  );

  // The history goes in the aside, unless the invoice is billed and its payment or collection card is there.
  const historyCard = (
    <Card title="History" flush>
      <Timeline query={history} state={historyPage} />
    </Card>
  );
  return (
    <>
      <PageHeader
        back={{ href: "/invoices", label: "Invoices" }}
        title={invoice.number ? invoiceName(invoice) : "Draft invoice"}
        badge={<InvoiceStatusBadge invoice={invoice} />}
        description={
          <Link className="link" href={`/merchants/${merchantId}`}>
            {merchant.name}
          </Link>
        }
        actions={<InvoiceActions invoice={invoice} />}
      />
      <Notices invoice={invoice} />
      <WithAside
        aside={
          <>
            {invoice.isDirect ? <PaymentCard invoice={invoice} /> : <CollectionCard invoice={invoice} />}
            <CreditNotesCard invoice={invoice} />
            {!isBilled(invoice) && historyCard}
          </>
        }
      >
        <InvoiceLines invoice={invoice} onShowOrders={rows.setReason} />
        {isBilled(invoice) && historyCard}
      </WithAside>
      <InvoiceOrders invoice={invoice} rows={rows} />
    </>
  );
}

export function InvoiceScreen() {
  const { invoiceId: id } = useParams<{ invoiceId: string }>();
  const query = useQuery(
    useApi().invoices.get.queryOptions(
      { id },
      {
        refetchInterval: ({ state: { data } }) =>
          data && isAwaitingCollection(data) ? WATCH_EVERY_MS : false,
      },
    ),
  );
  return (
    <Loaded query={{ ...query, error: query.data ? null : query.error }} lines={8}>
      {(invoice) => <InvoiceBody invoice={invoice} />}
    </Loaded>
  );
}
