import { updateEntitlements } from "@/server/accounts/entitlements";
import {
  draftsOutdated,
  dropAgreements,
  loadBilling,
  type MerchantWithTerms,
  setBillingDates,
} from "@/server/accounts/merchants";
import type { Context } from "@/server/platform/context";
import type { Tx } from "@/server/platform/db";

/** Drops the merchant's future agreements whose start `isDropped` accepts, so that they never take effect. */
export async function dropUpcomingAgreements(
  tx: Tx,
  ctx: Context,
  { id: merchantId, agreements }: MerchantWithTerms,
  isDropped: (start: Date) => boolean,
): Promise<void> {
  const upcoming = agreements.filter(({ effectiveFrom }) => effectiveFrom > ctx.clock.now());
  await dropAgreements(
    tx,
    ctx,
    merchantId,
    upcoming.filter(({ effectiveFrom }) => isDropped(effectiveFrom)),
  );
}

/**
 * Updates a directly billed merchant's end date, entitlements and drafts after their terms have changed. Call
 * it under the merchant's lock.
 */
export async function applyDirectTermsChange(tx: Tx, ctx: Context, merchantId: string): Promise<void> {
  const billing = await loadBilling(tx, merchantId);
  await setBillingDates(tx, merchantId, {
    billingEndsAt: billing.merchant.agreements.at(-1)?.endsAt ?? null,
  });
  await updateEntitlements(tx, ctx, billing);
  await draftsOutdated.enqueue(tx, ctx, { merchantId });
}
