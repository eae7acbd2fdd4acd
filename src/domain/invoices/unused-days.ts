import { groupBy, sumOf } from "@/domain/collections";
import { coveredAmount } from "@/domain/money";
import type { CalculatedInvoice } from "./calculate-invoice";

// A base fee is billed in advance, so a proration for its unused days falls in a later period than the fee.
// Unused days are given back only to the extent that the fee was paid.

/** How much of a period's billing was never collected or was given back. Amounts are in minor units. */
export interface PeriodLosses {
  isWaived: boolean;
  writtenOff: bigint;
  /** The amount that credit notes gave back of the period's base fee. */
  credited: bigint;
}

/** The base fee for one month or year, with every proration within that time. */
interface PaidSpan {
  periods: number[];
  unpaid: bigint;
  /** The amount that was paid and has not been given back in any way. */
  left: bigint;
}

type Billed = Pick<CalculatedInvoice, "lines"> & { index: number };

function netBySpan({ lines }: Billed): [number, bigint][] {
  const fees = lines.filter((line) => line.kind === "base_fee" || line.kind === "proration");
  return [...groupBy(fees, ({ covers }) => covers.end.getTime())].map(([end, own]) => [
    end,
    sumOf(own, ({ amount }) => amount.minor),
  ]);
}

export interface UnusedDayLimits {
  /**
   * By period index: the value of unused days that must not be given back, as they were unpaid or credited.
   */
  withheld: Map<number, bigint>;
  /** By period index: how much of the base fees billed in that period can still be credited. */
  creditable: Map<number, bigint>;
}

/**
 * Follows each base fee through its write-offs, credits and prorations, so that no part of the fee is given
 * back twice or without having been paid. `periods` must be oldest first.
 */
export function traceUnusedDays(
  periods: readonly Billed[],
  lossesOf: (index: number) => PeriodLosses,
): UnusedDayLimits {
  const spans = new Map<number, PaidSpan>();
  const withheld = new Map<number, bigint>();
  for (const period of periods) {
    const { index } = period;
    let { isWaived, writtenOff, credited } = lossesOf(index);
    for (const [end, net] of netBySpan(period)) {
      const span = spans.get(end) ?? { periods: [], unpaid: 0n, left: 0n };
      spans.set(end, span);
      if (net > 0n) {
        const neverPaid = isWaived ? net : coveredAmount(net, writtenOff);
        const givenBack = coveredAmount(net - neverPaid, credited);
        writtenOff -= neverPaid;
        credited -= givenBack;
        span.periods.push(index);
        span.unpaid += neverPaid;
        span.left += net - neverPaid - givenBack;
      } else if (span.periods.length > 0) {
        const neverPaid = coveredAmount(-net, span.unpaid);
        const goesBack = coveredAmount(-net - neverPaid, span.left);
        span.unpaid -= neverPaid;
        span.left -= goesBack;
        withheld.set(index, (withheld.get(index) ?? 0n) - net - goesBack);
      }
    }
  }
  const creditable = new Map<number, bigint>();
  for (const span of spans.values())
    for (const index of span.periods) creditable.set(index, (creditable.get(index) ?? 0n) + span.left);
  return { withheld, creditable };
}
