import { groupBy, sumOf } from "@/domain/collections";
import { coveredPart } from "@/domain/money";
import type { Invoice } from "./calculate-invoice";

// A base fee is billed in advance, so its unused days fall in a later period. They go back only as far as it was paid.

/** What became of a period's billing, in minor units. */
export interface Losses {
  isWaived: boolean;
  writtenOff: bigint;
  /** Given back by credit notes on its base fee. */
  credited: bigint;
}

/** The fees for one month or year, with every change within it. */
interface PaidSpan {
  periods: number[];
  unpaid: bigint;
  /** Paid, and not given back in any way. */
  left: bigint;
}

type Billed = Pick<Invoice, "lines"> & { index: number };

function netBySpan({ lines }: Billed): [number, bigint][] {
  const fees = lines.filter((line) => line.kind === "base_fee" || line.kind === "proration");
  return [...groupBy(fees, ({ covers }) => covers.end.getTime())].map(([end, own]) => [
    end,
    sumOf(own, ({ amount }) => amount.minor),
  ]);
}

export interface UnusedDays {
  /** By period: what its unused days may not give back. */
  withheld: Map<number, bigint>;
  /** By period: what a credit may still give back of the base fees that it billed. */
  creditable: Map<number, bigint>;
}

/** `periods` are oldest first. */
export function traceUnusedDays(periods: readonly Billed[], lossesOf: (index: number) => Losses): UnusedDays {
  const spans = new Map<number, PaidSpan>();
  const withheld = new Map<number, bigint>();
  for (const period of periods) {
    const { index } = period;
    let { isWaived, writtenOff, credited } = lossesOf(index);
    for (const [end, net] of netBySpan(period)) {
      const span = spans.get(end) ?? { periods: [], unpaid: 0n, left: 0n };
      spans.set(end, span);
      if (net > 0n) {
        const neverPaid = isWaived ? net : coveredPart(net, writtenOff);
        const givenBack = coveredPart(net - neverPaid, credited);
        writtenOff -= neverPaid;
        credited -= givenBack;
        span.periods.push(index);
        span.unpaid += neverPaid;
        span.left += net - neverPaid - givenBack;
      } else if (span.periods.length > 0) {
        const neverPaid = coveredPart(-net, span.unpaid);
        const goesBack = coveredPart(-net - neverPaid, span.left);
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
