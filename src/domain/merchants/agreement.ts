import type { AddOnLine } from "@/domain/add-ons/lines";
import type { Discount } from "@/domain/plans/discount";
import type { Terms } from "@/domain/plans/terms";

/**
 * A merchant's own copy of a plan's terms, in force from `effectiveFrom` until it ends or the next agreement
 * begins.
 */
export interface Agreement {
  planName: string;
  effectiveFrom: Date;
  terms: Terms;
  /** The subscription that the terms came from. Absent if staff recorded the terms by hand. */
  subscriptionId?: string | null;
  endsAt?: Date | null;
  /** Nothing is billed before this time. A trial that staff grant later has its own end date. */
  trialEndsAt?: Date | null;
  discount?: Discount | null;
  /** The start of the first period at the full price. Null while the discount has no end. */
  discountEndsAt?: Date | null;
  /** True for a test subscription, which Shopify never charges for. */
  test?: boolean;
  /** Under App Pricing, the meters whose overage Shopify prices and bills itself. */
  shopifyMeters?: string[];
  /** The merchant's add-ons. The base fee in `terms` already includes the prices of the recurring add-ons. */
  addOns?: AddOnLine[];
}

/**
 * Returns the agreement in force at `time`, if any. `agreements` must be oldest first. If two start at the
 * same moment, the one recorded later wins.
 */
export function agreementAt<T extends Agreement>(agreements: readonly T[], time: Date): T | undefined {
  const latest = agreements.findLast((agreement) => agreement.effectiveFrom <= time);
  return latest?.endsAt && latest.endsAt <= time ? undefined : latest;
}

export function isOnTrial({ trialEndsAt }: Agreement, time: Date): boolean {
  return Boolean(trialEndsAt && time < trialEndsAt);
}
