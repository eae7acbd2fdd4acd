"use client";

import { useMutation, useQuery } from "@tanstack/react-query";
import { Landmark } from "lucide-react";
import { useParams } from "next/navigation";
import { useApi } from "@/components/api";
import { Badge } from "@/components/badge";
import { DialogButton } from "@/components/dialog";
import { Timeline } from "@/components/history";
import { invoiceHref } from "@/components/invoice-columns";
import { Card, PageHeader, WithAside } from "@/components/layout";
import { Link } from "@/components/link";
import { PaymentBadges } from "@/components/payments/payment-columns";
import { TransferButton } from "@/components/payments/transfer-button";
import { ReasonDialog } from "@/components/reason-dialog";
import { useDenial, useMe } from "@/components/signed-in";
import { Empty, Loaded } from "@/components/states";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Amount, Facts, Figures, Stacked, Time } from "@/components/values";
import { groupBy, sumOf } from "@/domain/collections";
import { money } from "@/domain/money";
import type { PaymentView } from "@/server/books/payments";
import type { PaymentEvent } from "@/server/platform/generated/client";
import { ExcessNotice } from "./excess-notice";
import { ProviderControls } from "./provider-controls";

const EVENT_LABELS = { pending: "Begun", received: "Received", failed: "Failed", expired: "Expired" };

function ReverseButton({
  payment: { id, invoiceId },
  transferId,
}: {
  payment: PaymentView;
  transferId: string;
}) {
  const reverse = useMutation(useApi().payments.reverseTransfer.mutationOptions());
  return (
    <DialogButton
      tone="quiet"
      unavailable={useDenial("payments:record")}
      dialog={(props) => (
        <ReasonDialog
          {...props}
          danger
          title="Reverse this transfer?"
          description={`Reverse a transfer that was entered by mistake, or that the bank took back. ${invoiceId ? "The invoice is owed again." : "If the order is already marked as paid at Shopify, it stays paid."}`}
          submit="Reverse"
          onSubmit={(reason) => reverse.mutateAsync({ id, transferId, reason })}
        />
      )}
    >
      Reverse
    </DialogButton>
  );
}

function Events({ payment }: { payment: PaymentView }) {
  const { events, currency } = payment;
  if (events.length === 0) return <Empty icon={Landmark} title="Nothing has been reported yet" />;
  const isRepeat = (event: PaymentEvent) =>
    event.transferId !== null && events.find(({ transferId }) => transferId === event.transferId) !== event;
  const columns: Column<PaymentEvent>[] = [
    {
      header: "Event",
      cell: (event) => (
        <Stacked
          detail={[event.recordedBy, event.bankReference ?? event.transferId].filter(Boolean).join(" · ")}
        >
          {EVENT_LABELS[event.type]}{" "}
          {event.reversedAt ? <Badge>Reversed</Badge> : isRepeat(event) && <Badge>Same transfer</Badge>}
        </Stacked>
      ),
    },
    {
      header: "Time",
      minor: true,
      cell: ({ occurredAt, bankReference }) => <Time value={occurredAt} dayOnly={bankReference !== null} />,
    },
    {
      header: "Amount",
      right: true,
      cell: ({ amount }) => <Amount value={amount ? money(amount, currency) : null} />,
    },
    {
      header: "Actions",
      right: true,
      cell: (event) =>
        event.transferId &&
        !event.reversedAt &&
        !isRepeat(event) && <ReverseButton payment={payment} transferId={event.transferId} />,
    },
  ];
  return <Table label="Events" columns={columns} rows={events} keyOf={({ id }) => id} />;
}

function PaymentBody({ payment }: { payment: PaymentView }) {
  const { id, merchantId, merchant, reference, invoiceId, orderName, currency, expiresAt, overpayments } =
    payment;
  const page = usePage();
  const history = useQuery(useApi().history.list.queryOptions({ merchantId, subjectId: id, ...page.query }));
  const shown = (minor: bigint) => <Amount value={money(minor, currency)} />;
  const settled = [...groupBy(overpayments, ({ outcome }) => outcome)].map(([outcome, own]) => [
    outcome === "balance" ? "To the balance" : "Refunded",
    shown(sumOf(own, ({ amount }) => amount)),
  ]);
  return (
    <>
      <PageHeader
        back={{ href: "/payments", label: "Payments" }}
        title={`Payment ${reference}`}
        badge={<PaymentBadges payment={payment} />}
        description={
          <Link className="link" href={`/merchants/${merchantId}`}>
            {merchant.name}
          </Link>
        }
        actions={<TransferButton payment={payment} />}
      />
      <ExcessNotice payment={payment} />
      <WithAside
        aside={
          <>
            {useMe().isDemo && <ProviderControls payment={payment} />}
            <Card title="History" flush>
              <Timeline query={history} state={page} />
            </Card>
          </>
        }
      >
        <Card>
          <Figures
            figures={{
              Expected: shown(payment.expected),
              Received: shown(payment.received),
              ...Object.fromEntries(settled),
            }}
          />
          <Facts
            facts={{
              For: invoiceId ? (
                <Link className="link" href={invoiceHref({ id: invoiceId })}>
                  Invoice {reference}
                </Link>
              ) : (
                `Order ${orderName} in the merchant's store. This is the merchant's money, not our revenue.`
              ),
              Opened: <Time value={payment.createdAt} />,
              ...(expiresAt && { Expiry: <Time value={expiresAt} /> }),
            }}
          />
        </Card>
        <Card title="Events" flush>
          <Events payment={payment} />
        </Card>
      </WithAside>
    </>
  );
}

export function PaymentScreen() {
  const query = useQuery(
    useApi().payments.get.queryOptions(
      { id: useParams<{ paymentId: string }>().paymentId },
      { refetchInterval: 10_000 },
    ),
  );
  return (
    <Loaded query={{ ...query, error: query.data ? null : query.error }} lines={8}>
      {(payment) => <PaymentBody payment={payment} />}
    </Loaded>
  );
}
