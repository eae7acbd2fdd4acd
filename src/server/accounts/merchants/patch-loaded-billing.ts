// These functions put a row that has just been written into a loaded `Billing`, so that the caller need not
// load it again. Each function keeps the sort order that `loadBilling` gives.

import type { Merchant } from "@/server/platform/generated/client";
import type { Billing, StoredSubscription } from "./load-billing";
import type { StoredAgreement } from "./load-merchant";

export const withMerchant = (billing: Billing, row: Merchant): Billing => ({
  ...billing,
  merchant: { ...row, agreements: billing.merchant.agreements },
});

export function withSubscription(billing: Billing, written: StoredSubscription): Billing {
  const subscriptions = [...billing.subscriptions.filter(({ id }) => id !== written.id), written].sort(
    (a, b) => a.createdAt.getTime() - b.createdAt.getTime() || a.number - b.number,
  );
  return { ...billing, subscriptions };
}

export function withAgreement(billing: Billing, written: StoredAgreement): Billing {
  const agreements = [...billing.merchant.agreements.filter(({ id }) => id !== written.id), written].sort(
    (a, b) => a.effectiveFrom.getTime() - b.effectiveFrom.getTime() || a.id - b.id,
  );
  return { ...billing, merchant: { ...billing.merchant, agreements } };
}

export function withoutAgreements(billing: Billing, dropped: readonly { id: number }[]): Billing {
  const agreements = billing.merchant.agreements.filter((kept) => dropped.every(({ id }) => id !== kept.id));
  return { ...billing, merchant: { ...billing.merchant, agreements } };
}
