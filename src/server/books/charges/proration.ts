import type { Proration } from "@/domain/credits/creditable-amounts";
import { money } from "@/domain/money";
import { estimateChange, unusedCredit } from "@/domain/subscriptions/proration";
import { type Billing, paidPeriodOf } from "@/server/accounts/merchants";
import type { Charge } from "@/server/platform/generated/client";

/**
 * Returns the proration that Shopify made itself within a base fee's period, at a change of plan or a
 * prorated cancellation. Null if there was none.
 */
export function prorationOf(
  { merchant, subscriptions }: Billing,
  { subscriptionId, periodStart, periodEnd }: Charge,
): Proration | null {
  const old = subscriptions.find(({ id }) => id === subscriptionId);
  if (!old || !periodStart || !periodEnd) return null;
  const isWithin = (time: Date) => time >= periodStart && time < periodEnd;
  const paidAt = (time: Date) => paidPeriodOf({ ...old, periodEnd, prorated: false }, time);
  const cancelled = old.prorated && old.endedAt && isWithin(old.endedAt) && paidAt(old.endedAt);
  if (cancelled && old.endedAt) return { from: old.endedAt, credit: unusedCredit(cancelled, old.endedAt) };
  const own = merchant.agreements.findLastIndex((agreement) => agreement.subscriptionId === old.id);
  const next = merchant.agreements[own + 1];
  if (!next?.subscriptionId || !isWithin(next.effectiveFrom)) return null;
  const from = next.effectiveFrom;
  const change = estimateChange(
    paidAt(from),
    { terms: next.terms, discount: next.discount ?? null },
    "immediately",
    from,
  );
  const credit =
    change.kind === "prorated"
      ? -change.difference.minor
      : change.kind === "starts"
        ? (change.credit?.minor ?? 0n)
        : 0n;
  return change.kind === "prorated" && credit === 0n
    ? null
    : { from, credit: money(credit > 0n ? credit : 0n, old.terms.currency) };
}
