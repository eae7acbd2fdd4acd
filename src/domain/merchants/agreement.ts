import type { AddOnLine } from "@/domain/add-ons/lines";
import type { Discount } from "@/domain/plans/discount";
import type { Terms } from "@/domain/plans/terms";

/** A merchant's own copy of a plan's terms, in force from a moment until it ends or the next one begins. */
export interface Agreement {
  planName: string;
  effectiveFrom: Date;
  terms: Terms;
  /** Missing from terms that staff recorded. */
  subscriptionId?: string | null;
  endsAt?: Date | null;
  /** Nothing is billed before this. A trial that staff grant later has one of its own. */
  trialEndsAt?: Date | null;
  discount?: Discount | null;
  /** The start of the first period at the full price. Null while the discount has no end. */
  discountEndsAt?: Date | null;
  /** A test subscription, which Shopify never charges for. */
  test?: boolean;
  /** Under App Pricing, the meters whose overage Shopify prices and bills itself. */
  shopifyMeters?: string[];
  /** The base fee holds the prices of those that recur. */
  addOns?: AddOnLine[];
}

/** `agreements` are oldest first. Of two with one start, the later-recorded replaces the other. */
export function agreementAt<T extends Agreement>(agreements: readonly T[], time: Date): T | undefined {
  const latest = agreements.findLast((agreement) => agreement.effectiveFrom <= time);
  return latest?.endsAt && latest.endsAt <= time ? undefined : latest;
}

export function isOnTrial({ trialEndsAt }: Agreement, time: Date): boolean {
  return Boolean(trialEndsAt && time < trialEndsAt);
}
