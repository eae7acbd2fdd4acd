// Classifies a Partner adjustment. Shopify reports refunds and downgrade prorations in the same way, with no
// reason and sometimes with no charge id.

import type { Money } from "@/domain/money";
import { formatMoney } from "@/domain/money";
import { addDays, MINUTE_MS } from "@/domain/time";

/**
 * Staff are not asked about adjustments older than this. Nobody would remember them, and importing years of
 * history must not flood the inbox.
 */
const MAX_REVIEW_AGE_DAYS = 90;

export interface PartnerAdjustment {
  /** Positive if money went back to the merchant. */
  amount: Money;
  createdAt: Date;
  namesCharge: boolean;
}

/** A charge that the adjustment could have come out of. */
export interface CandidateCharge {
  id: string;
  isPaid: boolean;
  /** The amount left on the charge, not counting refunds that Shopify has yet to make. */
  left: Money;
  /**
   * The proration that Shopify is expected to credit, with a tolerance of one day's price for its rounding.
   */
  prorating: { credit: Money; leeway: bigint } | null;
  /** True if the subscription ended in a period with no known charge, so no proration can be estimated. */
  endedUncharged?: boolean;
  awaited: { id: string; amount: Money; approvedAt: Date }[];
}

export type AdjustmentClassification =
  | { kind: "refund"; noteId: string }
  | { kind: "unrequested" | "proration"; chargeId: string }
  | { kind: "other"; chargeId?: string }
  | { kind: "unclear"; why: string };

const unclear = (why: string): AdjustmentClassification => ({ kind: "unclear", why });
const MAY_BE_DOWNGRADE = "It may be Shopify's own proration of a downgrade or a cancellation.";

function judge(
  { amount, createdAt, namesCharge }: PartnerAdjustment,
  candidates: readonly CandidateCharge[],
): AdjustmentClassification {
  if (!namesCharge) return unclear("Shopify names no charge for it.");
  const awaited = candidates.flatMap((suspect) => suspect.awaited);
  const prorated = candidates.find(({ prorating }) => prorating);
  if (prorated?.prorating) {
    const { credit, leeway } = prorated.prorating;
    const gap = credit.minor - amount.minor;
    const fits = credit.currency === amount.currency && gap <= leeway && -gap <= leeway;
    return fits && awaited.length === 0
      ? { kind: "proration", chargeId: prorated.id }
      : unclear(MAY_BE_DOWNGRADE);
  }
  const [equal, twin] = awaited.filter((refund) => formatMoney(refund.amount) === formatMoney(amount));
  if (twin) return unclear("Two refunds of this amount are awaited.");
  if (equal)
    return equal.approvedAt.getTime() - createdAt.getTime() < MINUTE_MS
      ? { kind: "refund", noteId: equal.id }
      : unclear("It was made before the refund of this amount was approved.");
  if (awaited.length > 0) return unclear("A refund of another amount is awaited on this charge.");
  if (candidates.some(({ endedUncharged }) => endedUncharged)) return unclear(MAY_BE_DOWNGRADE);
  const [paid, another] = candidates.filter(
    ({ isPaid, left }) => isPaid && left.currency === amount.currency,
  );
  if (!paid) return unclear("It fits no paid charge that we know.");
  return another
    ? unclear("Shopify does not say which of the subscription's periods it is for.")
    : { kind: "unrequested", chargeId: paid.id };
}

/**
 * Decides whether an adjustment is an approved refund, a refund that nobody requested here, Shopify's own
 * proration or something else. An "unclear" result goes to a person. After 90 days, if no refund is
 * awaited, anything but a proration is classed as "other". The candidate charges must be newest first.
 */
export function classifyAdjustment(
  adjusted: PartnerAdjustment,
  candidates: readonly CandidateCharge[],
  now: Date,
): AdjustmentClassification {
  const { amount, createdAt, namesCharge } = adjusted;
  if (amount.minor <= 0n) return { kind: "other" };
  const verdict = judge(adjusted, candidates);
  const isHistory =
    createdAt < addDays(now, -MAX_REVIEW_AGE_DAYS) && candidates.every(({ awaited }) => awaited.length === 0);
  if (!isHistory || verdict.kind === "proration") return verdict;
  const likeliest = candidates.find(
    ({ isPaid, left }) => isPaid && left.currency === amount.currency && left.minor >= amount.minor,
  );
  return { kind: "other", chargeId: namesCharge ? likeliest?.id : undefined };
}
