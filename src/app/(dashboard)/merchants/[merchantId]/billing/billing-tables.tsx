"use client";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Receipt, Repeat } from "lucide-react";
import { useSubscriptions } from "@/app/(dashboard)/merchants/[merchantId]/subscription/use-subscriptions";
import { useApi } from "@/components/api";
import { ApprovalLink } from "@/components/approval-link";
import { Badge } from "@/components/badge";
import { BaseFee } from "@/components/base-fee";
import { DownloadLink } from "@/components/button";
import { CreditButton } from "@/components/credits/credit-dialog";
import { useMerchant } from "@/components/current-merchant";
import { Dialog, DialogButton } from "@/components/dialog";
import { downloadUrl } from "@/components/files";
import { Card } from "@/components/layout";
import { Link } from "@/components/link";
import { Empty, Loaded } from "@/components/states";
import { StatusBadge, SUBSCRIPTION_LOOKS } from "@/components/status-badges";
import { type Column, ServerTable, Table } from "@/components/table";
import { useTableState } from "@/components/table-state";
import { Amount, NONE, Stacked, Time } from "@/components/values";
import { invoiceName } from "@/domain/invoices/lifecycle";
import { formatAmount, money, sum } from "@/domain/money";
import { describeDiscount } from "@/domain/plans/discount";
import { lapsesAt } from "@/domain/subscriptions/lifecycle";
import { formatDay } from "@/domain/time";
import type { StoredSubscription } from "@/server/accounts/merchants";
import type { ChargeRow } from "@/server/books/charges";
import type { Charge } from "@/server/platform/generated/client";

function Named({ item: { name, test, isOurs, shopifyId } }: { item: Charge | StoredSubscription }) {
  return (
    <Stacked
      detail={[shopifyId?.split("/").at(-1), !isOurs && "made outside Tallyhouse"]
        .filter(Boolean)
        .join(" · ")}
    >
      <span className="font-medium">{name}</span> {test && <Badge tone="warn">Test</Badge>}
    </Stacked>
  );
}

const SUBSCRIPTION_COLUMNS: Column<StoredSubscription>[] = [
  { header: "Subscription", cell: (item) => <Named item={item} /> },
  {
    header: "Status",
    cell: ({ status, withdrawnAt, approvedAt }) =>
      withdrawnAt && !approvedAt ? (
        <Badge>Withdrawn</Badge>
      ) : (
        <StatusBadge look={SUBSCRIPTION_LOOKS[status]} />
      ),
  },
  {
    header: "Discount",
    minor: true,
    cell: ({ discount, terms }) => (discount ? describeDiscount(discount, terms.currency) : NONE),
  },
  { header: "Offered", minor: true, cell: ({ createdAt }) => <Time value={createdAt} dayOnly /> },
  {
    header: "Ended",
    minor: true,
    cell: ({ endedAt, approvedAt }) => <Time value={approvedAt && endedAt} dayOnly />,
  },
  { header: "Base fee", right: true, cell: ({ terms }) => <BaseFee terms={terms} /> },
];

function ChargeStatus({ charge }: { charge: ChargeRow }) {
  const { sale, paidAgainAt, isRepeat } = charge;
  if (sale)
    return (
      <Stacked detail={[sale.createdAt, ...paidAgainAt].map((day) => formatDay(day)).join(" and ")}>
        {paidAgainAt.length > 0 ? (
          <Badge tone="bad">Paid {paidAgainAt.length + 1} times</Badge>
        ) : (
          <Badge tone={isRepeat ? "bad" : "good"}>{isRepeat ? "Paid, a repeat" : "Paid"}</Badge>
        )}
      </Stacked>
    );
  if (charge.status === "creating")
    return (
      <Stacked detail="Shopify has not confirmed this charge. Sync the merchant to check again.">
        <StatusBadge look={SUBSCRIPTION_LOOKS.creating} />
      </Stacked>
    );
  if (charge.status === "pending" && charge.kind === "event") return <Badge>Reported</Badge>;
  if (charge.status === "active") return <Badge tone="info">Charged</Badge>;
  return (
    <div className="flex flex-wrap items-center gap-2">
      <StatusBadge look={SUBSCRIPTION_LOOKS[charge.status]} />
      {charge.status === "pending" && (
        <DialogButton
          tone="quiet"
          dialog={(props) => (
            <Dialog {...props} title={charge.name}>
              <ApprovalLink url={charge.confirmationUrl} expiresAt={lapsesAt(charge)} />
            </Dialog>
          )}
        >
          Link
        </DialogButton>
      )}
    </div>
  );
}

const KINDS: Record<Charge["kind"], string> = {
  recurring: "Base fee",
  usage: "Usage",
  one_time: "One-time",
  event: "Fee meter",
  metered: "Metered",
};

const CHARGE_COLUMNS: Column<ChargeRow, "createdAt" | "amount">[] = [
  { header: "Charge", cell: (item) => <Named item={item} /> },
  { header: "Kind", minor: true, cell: ({ kind }) => KINDS[kind] },
  {
    header: "Invoice",
    minor: true,
    cell: ({ invoiceId, invoice }) =>
      invoice ? (
        <Link href={`/invoices/${invoiceId}`} className="whitespace-nowrap text-accent hover:underline">
          {invoiceName(invoice)}
        </Link>
      ) : (
        NONE
      ),
  },
  { header: "Status", cell: (charge) => <ChargeStatus charge={charge} /> },
  {
    header: "Created",
    sort: "createdAt",
    minor: true,
    cell: ({ createdAt }) => <Time value={createdAt} dayOnly />,
  },
  {
    header: "Amount",
    sort: "amount",
    right: true,
    cell: ({ amount, currency, isEstimate, creditNotes }) => (
      <Stacked
        detail={
          creditNotes.length > 0
            ? `${formatAmount(
                sum(
                  creditNotes.map((note) => money(note.amount, currency)),
                  currency,
                ),
              )} goes back`
            : isEstimate && "estimated"
        }
      >
        <Amount value={money(amount, currency)} />
      </Stacked>
    ),
  },
  {
    header: "Actions",
    right: true,
    cell: ({ id, merchantId, status }) =>
      status === "active" && (
        <CreditButton tone="quiet" start={{ merchantId, chargeId: id }}>
          Give back
        </CreditButton>
      ),
  },
];

export function BillingTables() {
  const table = useTableState(["createdAt", "amount"], { desc: true });
  const input = { ...table.query, merchantId: useMerchant().id };
  const charges = useQuery(useApi().charges.list.queryOptions(input, { placeholderData: keepPreviousData }));
  return (
    <>
      <Card title="Subscriptions and offers" description="Newest first." flush>
        <Loaded query={useSubscriptions()}>
          {({ all }) =>
            all.length === 0 ? (
              <Empty icon={Repeat} title="No plan has been offered yet" />
            ) : (
              <Table label="Subscriptions" columns={SUBSCRIPTION_COLUMNS} rows={all} keyOf={({ id }) => id} />
            )
          }
        </Loaded>
      </Card>
      <Card
        title="Charges"
        description="An amount is charged once Shopify has accepted it, and paid once a Partner transaction shows that the merchant paid."
        actions={<DownloadLink href={downloadUrl("charges.csv", input)} />}
        flush
      >
        <ServerTable
          label="Charges"
          query={charges}
          columns={CHARGE_COLUMNS}
          state={table}
          keyOf={({ id }) => id}
          empty={<Empty icon={Receipt} title="Nothing has been charged" />}
        />
      </Card>
    </>
  );
}
