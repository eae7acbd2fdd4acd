import type { Account } from "@/domain/invoices/account";
import type { UsageSlice } from "@/domain/invoices/overage-lines";
import { contains, type Period, periodByIndex, periodIndexAt } from "@/domain/periods";
import type { Tx } from "@/server/platform/db";

/**
 * Returns the usage in a time range, oldest first, summed by meter and by slice. A new slice begins wherever
 * the period or the terms change.
 */
export function loadUsage(
  db: Tx,
  merchantId: string,
  { calendar, agreements }: Account,
  range: Period,
): Promise<UsageSlice[]> {
  const moments = [
    range.start,
    calendar.billingStartsAt,
    ...agreements.flatMap(({ effectiveFrom, endsAt, trialEndsAt }) => [effectiveFrom, endsAt, trialEndsAt]),
  ];
  for (let index = periodIndexAt(calendar, range.start); index <= periodIndexAt(calendar, range.end); index++)
    moments.push(periodByIndex(calendar, index).start);
  const starts = [
    ...new Set(moments.flatMap((moment) => (moment && contains(range, moment) ? moment.toISOString() : []))),
  ].sort();

  return db.$queryRaw`
    SELECT meter, starts[width_bucket("occurredAt", starts)] AS "from", sum(quantity)::float8 AS quantity
    FROM "UsageEvent", (SELECT ${starts}::timestamptz[] AS starts) AS given
    WHERE "merchantId" = ${merchantId}::uuid AND status = 'counted' AND "occurredAt" >= ${range.start} AND "occurredAt" < ${range.end}
    GROUP BY 1, 2 ORDER BY 2, 1`;
}
