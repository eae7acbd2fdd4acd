// The audit entries for what a sync finds changed on a subscription.

import { changedValues } from "@/domain/labelled-values";
import { formatMoney } from "@/domain/money";
import { formatPeriod } from "@/domain/periods";
import { describeTerms } from "@/domain/plans/describe-terms";
import type { StoredSubscription } from "@/server/accounts/merchants";
import type { BaseFeeCharge } from "@/server/books/charges";
import type { NewAuditEntry } from "@/server/platform/audit-log";
import type { SubscriptionStatus } from "@/server/platform/generated/client";

const STATUS_PHRASES: Partial<Record<SubscriptionStatus, string>> = {
  active: "was approved by the merchant",
  declined: "was declined by the merchant",
  expired: "lapsed without approval",
  frozen: "is frozen, because the merchant owes Shopify",
  cancelled: "is cancelled at Shopify",
};

function statusEntries(
  before: StoredSubscription,
  { name, status, isOurs, isCustom }: StoredSubscription,
): NewAuditEntry[] {
  if (before.status === status) return [];
  if (!isOurs && before.status === "creating") {
    return [
      {
        kind: "subscription.adopted",
        summary: `Found ${name} at Shopify (${status}), and adopted it as ${isCustom ? "a custom plan" : "the plan of that name"}`,
      },
    ];
  }
  const phrase =
    before.status === "frozen" && status === "active" ? "is active again" : STATUS_PHRASES[status];
  return phrase
    ? [
        {
          kind: `subscription.${status}`,
          summary: `${name} ${phrase}`,
          before: { Status: before.status },
          after: { Status: status },
        },
      ]
    : [];
}

export function renewalEntry(
  { name, test }: StoredSubscription,
  { period, price }: BaseFeeCharge,
): NewAuditEntry {
  const summary = `${name} renewed for ${formatPeriod(period)}: ${test ? "a test, so nothing is charged" : formatMoney(price)}`;
  return { kind: "charge.renewed", summary, occurredAt: period.start };
}

export function subscriptionChangeEntries(
  before: StoredSubscription,
  after: StoredSubscription,
): NewAuditEntry[] {
  const changed = before.approvedAt && changedValues(describeTerms(before.terms), describeTerms(after.terms));
  const change: NewAuditEntry[] = changed
    ? [{ kind: "subscription.changed", summary: `${after.name} changed at Shopify`, ...changed }]
    : [];
  return [...statusEntries(before, after), ...change];
}
