"use client";

import { keepPreviousData, useMutation, useQuery } from "@tanstack/react-query";
import Link from "next/link";
import { useParams } from "next/navigation";
import { useApi } from "@/components/api";
import { ApprovalLink } from "@/components/approval-link";
import { ButtonLink } from "@/components/button";
import { DialogButton } from "@/components/dialog";
import { Timeline } from "@/components/history";
import { Card, PageHeader, WithAside } from "@/components/layout";
import { Notice } from "@/components/notice";
import { OrderRows, useOrderRowsState } from "@/components/order-rows";
import { RateButton } from "@/components/rate-dialog";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial } from "@/components/signed-in";
import { Loaded } from "@/components/states";
import { INVOICE_LOOKS, StatusBadge } from "@/components/status-badges";
import { usePage } from "@/components/table-state";
import { Amount, Facts, Time } from "@/components/values";
import { uncollected } from "@/domain/invoices/figures";
import { FLAG_LABELS } from "@/domain/invoices/flags";
import { invoiceName, isInReview, isToCollect } from "@/domain/invoices/lifecycle";
import type { OrderRow } from "@/domain/invoices/order-row";
import { money } from "@/domain/money";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import { formatTime } from "@/domain/time";
import type { InvoiceView } from "@/server/invoices/view-invoice";
import { InvoiceActions } from "./invoice-actions";
import { InvoiceLines } from "./invoice-lines";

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
      {isToCollect(invoice) && !obstacle && collectAt && (
        <Notice>It will be charged from {formatTime(collectAt)}.</Notice>
      )}
    </>
  );
}

function CollectionCard({ invoice }: { invoice: InvoiceView }) {
  const { collected, carried, currency, charges, approvedBy, approvedAt, status } = invoice;
  const shown = (minor: bigint) => <Amount value={money(minor, currency)} />;
  const awaiting = charges.find((charge) => charge.status === "pending");
  if (!approvedAt || status === "void") return null;
  return (
    <Card
      title="Collection"
      description="Charged means that Shopify has accepted it, not yet that the merchant has paid."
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
          ...(carried !== 0n && { "To the balance": shown(carried) }),
          [status === "written_off" ? "Written off" : "Still owed"]: <Amount value={uncollected(invoice)} />,
        }}
      />
      {awaiting && <ApprovalLink url={awaiting.confirmationUrl} expiresAt={lapsesAt(awaiting)} />}
    </Card>
  );
}

function ExcludeButton({ id, row: { label, externalId, reason } }: { id: string; row: OrderRow }) {
  const exclude = useMutation(useApi().invoices.excludeOrder.mutationOptions());
  if (reason !== "charged" && reason !== "excluded") return null;
  const excluded = reason === "charged";
  const verb = excluded ? "Exclude" : "Put back";
  return (
    <DialogButton
      tone="quiet"
      dialog={(props) => (
        <ReasonDialog
          {...props}
          title={`${verb} order ${label}?`}
          description={
            excluded && "It is never charged, and keeps its place among the customer's first orders."
          }
          submit={verb}
          onSubmit={(why) => exclude.mutateAsync({ id, order: externalId ?? label, excluded, reason: why })}
        />
      )}
    >
      {verb}
    </DialogButton>
  );
}

function InvoiceBody({ invoice }: { invoice: InvoiceView }) {
  const { id, merchantId, merchant, fingerprint } = invoice;
  const api = useApi();
  const [rows, historyPage] = [useOrderRowsState(), usePage("history")];
  const keep = { placeholderData: keepPreviousData };
  const orders = useQuery(api.invoices.orders.queryOptions({ id, fingerprint, ...rows.query }, keep));
  const history = useQuery(
    api.history.list.queryOptions({ merchantId, subjectId: id, ...historyPage.query }, keep),
  );
  const canEdit = !useDenial("invoices:review") && isInReview(invoice);
  return (
    <>
      <PageHeader
        back={{ href: "/invoices", label: "Invoices" }}
        title={invoice.number ? invoiceName(invoice) : "Draft invoice"}
        badge={<StatusBadge look={INVOICE_LOOKS[invoice.status]} />}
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
            <CollectionCard invoice={invoice} />
            <Card title="History" flush>
              <Timeline query={history} state={historyPage} />
            </Card>
          </>
        }
      >
        <InvoiceLines invoice={invoice} onShowOrders={rows.setReason} />
        <Card title="Orders" flush>
          <Loaded query={orders}>
            {({ orders: page, byReason }) => (
              <OrderRows
                page={page}
                byReason={byReason}
                state={rows}
                action={canEdit ? (row) => <ExcludeButton id={id} row={row} /> : undefined}
              />
            )}
          </Loaded>
        </Card>
      </WithAside>
    </>
  );
}

export function InvoiceScreen() {
  const { invoiceId: id } = useParams<{ invoiceId: string }>();
  const query = useQuery(
    useApi().invoices.get.queryOptions(
      { id },
      { refetchInterval: ({ state: { data } }) => (data && isToCollect(data) ? WATCH_EVERY_MS : false) },
    ),
  );
  return (
    <Loaded query={{ ...query, error: query.data ? null : query.error }} lines={8}>
      {(invoice) => <InvoiceBody invoice={invoice} />}
    </Loaded>
  );
}
