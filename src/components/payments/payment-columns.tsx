import { Badge } from "@/components/badge";
import { PAYMENT_LOOKS, StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { Amount, Stacked, Time } from "@/components/values";
import { formatAmount, money } from "@/domain/money";
import type { PaymentRow } from "@/server/books/payments";
import type { Payment } from "@/server/platform/generated/client";

export const PAYMENT_SORTS = ["createdAt", "expected", "received"] as const;

export const paymentHref = ({ id }: { id: string }): string => `/payments/${id}`;

export function PaymentBadges({ payment: { status, isLate } }: { payment: Payment }) {
  return (
    <span className="inline-flex flex-wrap gap-1">
      <StatusBadge look={PAYMENT_LOOKS[status]} />
      {isLate && <Badge tone="bad">Late</Badge>}
    </span>
  );
}

export const PAYMENT_COLUMNS: Column<PaymentRow, (typeof PAYMENT_SORTS)[number]>[] = [
  {
    header: "Reference",
    cell: ({ reference, orderName }) => (
      <Stacked detail={orderName && `Order ${orderName}`}>{reference}</Stacked>
    ),
  },
  { header: "Merchant", minor: true, cell: ({ merchant }) => merchant.name },
  { header: "Status", cell: (payment) => <PaymentBadges payment={payment} /> },
  {
    header: "Opened",
    sort: "createdAt",
    minor: true,
    cell: ({ createdAt }) => <Time value={createdAt} dayOnly />,
  },
  {
    header: "Expected",
    sort: "expected",
    right: true,
    minor: true,
    cell: ({ expected, currency }) => <Amount value={money(expected, currency)} />,
  },
  {
    header: "Received",
    sort: "received",
    right: true,
    cell: ({ received, excess, currency }) => (
      <Stacked detail={excess > 0n && `${formatAmount(money(excess, currency))} to decide`}>
        <Amount value={money(received, currency)} />
      </Stacked>
    ),
  },
];
