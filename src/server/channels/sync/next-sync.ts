import { FINAL_REPORT_LEAD_MS } from "@/domain/app-pricing/contract";
import { REPLACEMENT_GRACE_MS } from "@/domain/subscriptions/choose-in-force";
import { isLive, lapsesAt } from "@/domain/subscriptions/lifecycle";
import { addDays, HOUR_MS } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";

const POLL_EVERY_MS = HOUR_MS;

/**
 * Returns when a shop must next be synced: the next moment at which its billing can change without a webhook,
 * and in a day at the latest.
 */
export function nextSyncAt({ merchant, subscriptions }: Billing, now: Date): Date {
  const contractEnds = subscriptions.flatMap(
    (each) => (isLive(each) && each.contract && each.periodEnd) || [],
  );
  const polls =
    merchant.billingMode === "app_pricing"
      ? [
          new Date(now.getTime() + POLL_EVERY_MS),
          ...contractEnds.map((end) => new Date(end.getTime() - FINAL_REPORT_LEAD_MS)),
        ]
      : [];
  const moments = [
    ...polls,
    merchant.trialEndsAt,
    ...merchant.agreements.flatMap(({ effectiveFrom, endsAt }) => [effectiveFrom, endsAt]),
    ...subscriptions.map((each) =>
      each.status === "pending"
        ? lapsesAt(each)
        : isLive(each)
          ? each.periodEnd
          : each.endedAt && new Date(each.endedAt.getTime() + REPLACEMENT_GRACE_MS),
    ),
  ];
  return moments.reduce<Date>(
    (next, moment) => (moment && moment > now && moment < next ? moment : next),
    addDays(now, 1),
  );
}
