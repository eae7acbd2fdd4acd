// Every change to a merchant's usage takes the merchant's usage lock, and updates the gate's counters in the
// same transaction.

import { meteredAgreementAt } from "@/domain/invoices/overage-lines";
import { agreementAt } from "@/domain/merchants/agreement";
import { openPeriodIndex, type Period, periodByIndex } from "@/domain/periods";
import { later } from "@/domain/time";
import { accountOf, type MerchantWithTerms } from "@/server/accounts/merchants";
import type { Tx } from "@/server/platform/db";
import type { UsageEvent } from "@/server/platform/generated/client";
import { Prisma } from "@/server/platform/generated/client";

const LOCK_SPACE = 1;
/**
 * The number of usage locks. Merchants share locks, because a batch that took one lock for each of a thousand
 * merchants would fill PostgreSQL's lock table.
 */
const LOCK_COUNT = 64;

export const usageLockOf = (merchantId: string): number =>
  Number.parseInt(merchantId.slice(-2), 16) % LOCK_COUNT;

/**
 * Returns the statement that takes these merchants' usage locks. The locks are always taken in the same
 * order, so that two batches cannot deadlock. A `limitMs` of 0 waits without a limit.
 */
export function usageLockSql(merchantIds: readonly string[], limitMs = 0): Prisma.Sql {
  const locks = [...new Set(merchantIds.map(usageLockOf))].sort((a, b) => a - b);
  return Prisma.sql`SELECT set_config('lock_timeout', ${String(limitMs)}, true), pg_advisory_xact_lock(${LOCK_SPACE}::int, number) FROM unnest(${locks}::int[]) AS number`;
}

export async function lockUsage(tx: Tx, merchantIds: readonly string[], limitMs?: number): Promise<void> {
  await tx.$executeRaw(usageLockSql(merchantIds, limitMs));
}

const ALL_TIME = { start: new Date(0), end: new Date("2200-01-01") };

/**
 * Returns the time range in which usage counts towards a limit: the whole trial, or the paid part of the open
 * period.
 */
export function usageWindow(merchant: MerchantWithTerms, now: Date): Period {
  const account = accountOf(merchant);
  if (!account || now < account.calendar.anchors[0]) return ALL_TIME;
  const period = periodByIndex(account.calendar, openPeriodIndex(account.calendar, now));
  if (meteredAgreementAt(account, now))
    return { ...period, start: later(period.start, merchant.billingStartsAt ?? period.start) };
  // A trial that staff grant later counts usage only from its own start.
  return {
    ...period,
    start: agreementAt(merchant.agreements, now)?.effectiveFrom ?? merchant.billingEndsAt ?? period.start,
  };
}

/**
 * Returns the units used in a time range, from the counter if it covers that range and otherwise from the
 * events. The caller needs no lock.
 */
export async function unitsUsedIn(
  db: Tx,
  merchantId: string,
  meter: string,
  { start, end }: Period,
): Promise<number> {
  const counter = await db.usageCounter.findUnique({
    where: { merchantId_meter: { merchantId, meter }, start, end },
  });
  if (counter) return Number(counter.used);
  const { _sum } = await db.usageEvent.aggregate({
    where: { merchantId, meter, status: "counted", occurredAt: { gte: start, lt: end } },
    _sum: { quantity: true },
  });
  return _sum.quantity ?? 0;
}

/**
 * Subtracts released or reversed events from the counters that include them. Call it under the usage lock.
 */
export async function subtractFromCounters(
  tx: Tx,
  merchantId: string,
  events: readonly Pick<UsageEvent, "meter" | "quantity" | "occurredAt">[],
): Promise<void> {
  await tx.$executeRaw`
    UPDATE "UsageCounter" c SET used = used - (
      SELECT coalesce(sum(quantity), 0) FROM json_to_recordset(${JSON.stringify(events)}::json) AS e(meter text, quantity int, "occurredAt" timestamptz)
      WHERE e.meter = c.meter AND e."occurredAt" >= c.start AND e."occurredAt" < c."end"
    ) WHERE "merchantId" = ${merchantId}::uuid`;
}
