"use client";

import { useQuery } from "@tanstack/react-query";
import { CreditCard } from "lucide-react";
import { useParams } from "next/navigation";
import { ATTEMPT_LOOKS, lookOfContract } from "@/app/(dashboard)/merchants/[merchantId]/store/looks";
import { LIVE } from "@/app/(dashboard)/merchants/[merchantId]/store/use-store";
import { useApi } from "@/components/api";
import { Timeline } from "@/components/history";
import { BackLink, Card, WithAside } from "@/components/layout";
import { Link } from "@/components/link";
import { Notice } from "@/components/notice";
import { Empty, Loaded } from "@/components/states";
import { StatusBadge } from "@/components/status-badges";
import type { Column } from "@/components/table";
import { Table } from "@/components/table";
import { usePage } from "@/components/table-state";
import { Amount, Facts, Figures, NONE, Stacked, Time } from "@/components/values";
import { amountOf, formatMoney, parseMoney } from "@/domain/money";
import type { ContractLine } from "@/domain/store-billing/contract";
import { describeFrequency } from "@/domain/store-billing/contract";
import { PAYMENT_FAILURE_CAUSES } from "@/domain/store-billing/dunning";
import { formatTime } from "@/domain/time";
import type { ContractView, StoredAttempt } from "@/server/store/contracts";
import { ContractActions } from "./contract-actions";

function attemptColumns(merchantId: string): Column<StoredAttempt>[] {
  return [
    {
      header: "Cycle",
      cell: ({ cycle, isOurs }) => <Stacked detail={!isOurs && "By the app"}>{cycle}</Stacked>,
    },
    { header: "Time", minor: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
    { header: "Status", cell: ({ status }) => <StatusBadge look={ATTEMPT_LOOKS[status]} /> },
    {
      header: "Outcome",
      cell: ({ cause, code, orderName }) =>
        orderName ? (
          <Link className="link" href={`/merchants/${merchantId}/orders?q=${encodeURIComponent(orderName)}`}>
            Order {orderName}
          </Link>
        ) : cause ? (
          <Stacked detail={code}>{PAYMENT_FAILURE_CAUSES[cause]}</Stacked>
        ) : (
          NONE
        ),
    },
  ];
}

function lineColumns(currency: string): Column<ContractLine>[] {
  const later = ({ afterCycle, price }: ContractLine["prices"][number]) =>
    afterCycle > 0 ? `${formatMoney(parseMoney(price, currency))} after cycle ${afterCycle}` : [];
  return [
    {
      header: "Item",
      cell: ({ title, variantId, prices }) => (
        <Stacked
          detail={[variantId && `Variant ${variantId}`, ...prices.flatMap(later)].filter(Boolean).join(" · ")}
        >
          {title}
        </Stacked>
      ),
    },
    { header: "Quantity", right: true, cell: ({ quantity }) => quantity },
    { header: "Price", right: true, cell: ({ price }) => <Amount value={parseMoney(price, currency)} /> },
  ];
}

function Details({ contract }: { contract: ContractView }) {
  const { customerEmail, customerId, minCycles, maxCycles, originOrder, importedId, hasPaymentMethod } =
    contract;
  return (
    <Card title="Details">
      <Facts
        facts={{
          "E-mail": customerEmail,
          "Customer id": customerId,
          Payment: hasPaymentMethod ? "A saved method" : "No method",
          Billed: describeFrequency(contract.billingInterval, contract.billingCount),
          Delivered: describeFrequency(contract.deliveryInterval, contract.deliveryCount),
          Cycles:
            [minCycles && `at least ${minCycles}`, maxCycles && `at most ${maxCycles}`]
              .filter(Boolean)
              .join(", ") || "No limit",
          ...(originOrder && { "First order": originOrder }),
          ...(importedId && { "Imported as": importedId }),
          Created: <Time value={contract.createdAt} />,
        }}
      />
    </Card>
  );
}

function ContractBody({ contract }: { contract: ContractView }) {
  const { id, merchantId, shopifyId, customerName, isErased, attempts, lines, currency, retryAt, alert } =
    contract;
  const page = usePage();
  const history = useQuery(
    useApi().history.list.queryOptions({ merchantId, subjectId: id, ...page.query }, LIVE),
  );
  const cause = attempts[0]?.cause;
  return (
    <>
      <BackLink href={`/merchants/${merchantId}/store`} label="Subscriptions" />
      {alert && <Notice tone="bad">{alert}</Notice>}
      {retryAt && (
        <Notice tone="warn">
          {cause ? PAYMENT_FAILURE_CAUSES[cause] : "The last attempt failed"}. The next try is at{" "}
          {formatTime(retryAt)}.
        </Notice>
      )}
      <WithAside
        aside={
          <>
            <Details contract={contract} />
            <Card title="History" flush>
              <Timeline query={history} state={page} />
            </Card>
          </>
        }
      >
        <Card
          title={
            <>
              {customerName ?? (isErased ? "Erased shopper" : "No customer")}{" "}
              <StatusBadge look={lookOfContract(contract)} />
            </>
          }
          description={`Contract ${shopifyId}`}
          actions={<ContractActions contract={contract} />}
        >
          <Figures
            figures={{
              "Each billing": <Amount value={amountOf(contract)} />,
              "Next billing": <Time value={contract.nextBillingAt} dayOnly />,
              "Cycles billed": contract.cyclesBilled,
            }}
          />
        </Card>
        <Card title="Billing attempts" flush>
          {attempts.length === 0 ? (
            <Empty icon={CreditCard} title="Nothing has been billed yet" />
          ) : (
            <Table
              label="Billing attempts"
              columns={attemptColumns(merchantId)}
              rows={attempts}
              keyOf={({ key }) => key}
            />
          )}
        </Card>
        <Card title="Lines" description="Shopify adds delivery and tax." flush>
          <Table label="Lines" columns={lineColumns(currency)} rows={lines} keyOf={(line) => line.id} />
        </Card>
      </WithAside>
    </>
  );
}

export function ContractScreen() {
  const query = useQuery(
    useApi().contracts.get.queryOptions({ id: useParams<{ contractId: string }>().contractId }, LIVE),
  );
  return (
    <Loaded query={{ ...query, error: query.data ? null : query.error }} lines={8}>
      {(contract) => <ContractBody contract={contract} />}
    </Loaded>
  );
}
