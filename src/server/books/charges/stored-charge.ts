import { CYCLE_BOUNDARY_TOLERANCE_MS } from "@/domain/subscriptions/align-cycle";
import { addDays } from "@/domain/time";
import type { Billing } from "@/server/accounts/merchants";
import type { StoredInvoice } from "@/server/books/documents";
import type { Charge, PartnerTransaction } from "@/server/platform/generated/client";

/** A charge with the sale that paid it. `sale` is null while the charge is unpaid. */
export interface ChargeWithSale extends Charge {
  sale: PartnerTransaction | null;
}

/** The id under which the Partner Dashboard shows a charge. All of a subscription's periods share one. */
export function shopifyChargeIdOf(
  { subscriptions }: Billing,
  { shopifyId, sale, subscriptionId }: ChargeWithSale,
): string | null {
  return (
    sale?.shopifyChargeId ??
    shopifyId ??
    subscriptions.find(({ id }) => id === subscriptionId)?.shopifyId ??
    null
  );
}

/** Picks, from `charges`, the base-fee charges that an invoice shows in advance. */
export function baseFeeChargesOf<Row extends Charge>(
  { periodStart, periodEnd, inAdvance }: StoredInvoice,
  charges: readonly Row[],
): Row[] {
  if (inAdvance === 0n) return [];
  const isNear = (a: Date | null, b: Date) =>
    a !== null && Math.abs(a.getTime() - b.getTime()) < CYCLE_BOUNDARY_TOLERANCE_MS;
  const coming = charges.filter((charge) => isNear(charge.periodStart, periodEnd));
  // A first invoice also shows its own period's fee, and a year may start within the coming period.
  return coming.length > 0
    ? coming
    : charges.filter(
        (charge) =>
          charge.periodStart &&
          charge.periodStart >= periodStart &&
          charge.periodStart < addDays(periodEnd, 30),
      );
}
