"use client";

import { useQuery } from "@tanstack/react-query";
import { useRouter } from "next/navigation";
import { useApi } from "@/components/api";
import { BarChart } from "@/components/bar-chart";
import { ButtonLink } from "@/components/button";
import { useMerchant } from "@/components/current-merchant";
import { Card } from "@/components/layout";
import { Link } from "@/components/link";
import { Notice } from "@/components/notice";
import { Loaded } from "@/components/states";
import { Amount, Figures } from "@/components/values";
import { describeMissingRate } from "@/domain/exchange-rates";
import { formatMoney, toDecimal } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { formatCount } from "@/domain/text";
import { formatDay } from "@/domain/time";
import type { PeriodFigures } from "@/server/books/invoices";
import { NoPlan } from "./terms-dialog";

function Periods({
  periods,
  open,
  previewHref,
}: {
  periods: PeriodFigures[];
  open: PeriodFigures;
  previewHref: string;
}) {
  const router = useRouter();
  const cap = useMerchant().agreement?.terms.cap;
  const {
    totals,
    missingRates: [missing],
    currency,
  } = open;
  const points = periods
    .filter((each) => each.currency === currency)
    .map(({ index, period, totals: figures }) => ({
      tick: formatDay(period.start).slice(0, -5),
      label: formatPeriod(period),
      height: figures ? Number(toDecimal(figures.inArrears)) : 0,
      text: figures ? formatMoney(figures.inArrears) : "Blocked by a missing rate",
      onOpen: () => router.push(`${previewHref}?period=${index}`),
    }));
  return (
    <>
      {missing && <Notice tone="bad">The preview is blocked. {describeMissingRate(missing)}</Notice>}
      <Figures
        figures={{
          "Total so far": (
            <Link href={previewHref} className="hover:underline">
              <Amount value={totals?.total} />
            </Link>
          ),
          "Fees and overage": (
            <Link href={`${previewHref}?reason=charged`} className="hover:underline">
              <Amount value={totals?.inArrears} />
            </Link>
          ),
          "Next base fee": <Amount value={totals?.inAdvance} />,
          "Orders charged": `${formatCount(open.ordersCharged)} of ${formatCount(open.orders)}`,
        }}
      />
      {points.length > 1 && points.some(({ height }) => height > 0) && (
        <div className="border-line border-t pt-3">
          <h3 className="mb-2 text-muted text-xs">Success fees and overage by period, in {currency}</h3>
          <BarChart
            label="Success fees and overage by period"
            points={points}
            limit={cap ? { height: Number(cap.amount), label: "Cap" } : undefined}
          />
        </div>
      )}
    </>
  );
}

export function PeriodSummary() {
  const { id: merchantId, billingStartsAt } = useMerchant();
  const query = useQuery(useApi().invoices.recentPeriods.queryOptions({ merchantId }));
  if (!billingStartsAt) return <NoPlan />;
  const open = query.data?.at(-1);
  const previewHref = `/merchants/${merchantId}/preview`;
  return (
    <Card
      title="Open period"
      description={open && `${formatPeriod(open.period)} (UTC)`}
      actions={<ButtonLink href={previewHref}>Open the preview</ButtonLink>}
    >
      <Loaded query={query}>
        {(periods) => open && <Periods periods={periods} open={open} previewHref={previewHref} />}
      </Loaded>
    </Card>
  );
}
