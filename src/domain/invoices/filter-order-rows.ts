import type { FeeReason } from "@/domain/orders/fee-reason";
import type { OrderRow } from "./order-row";

export const ORDER_ROW_SORTS = ["placedAt", "rank", "base", "fee"] as const;

export interface OrderRowFilter {
  q: string;
  reason?: FeeReason;
  sort: (typeof ORDER_ROW_SORTS)[number];
  desc: boolean;
}

const SORT_VALUES: Record<OrderRowFilter["sort"], (row: OrderRow) => bigint> = {
  placedAt: (row) => BigInt(row.placedAt.getTime()),
  rank: (row) => BigInt(row.rank ?? 0),
  base: (row) => row.base.minor,
  fee: (row) => row.fee?.minor ?? -1n,
};

/**
 * Filters and sorts an invoice's order rows. `rows` must be oldest first. Ties keep that order, or its
 * reverse if `desc` is set.
 */
export function filterOrderRows(
  rows: readonly OrderRow[],
  { q, reason, sort, desc }: OrderRowFilter,
): OrderRow[] {
  const text = q.toLowerCase();
  const value = SORT_VALUES[sort];
  const sorted = rows
    .filter((row) => !reason || row.reason === reason)
    .filter(
      (row) =>
        row.label.toLowerCase().includes(text) ||
        row.externalId === q ||
        row.customer?.toLowerCase() === text,
    )
    .sort((a, b) => Number(value(a) - value(b)));
  return desc ? sorted.reverse() : sorted;
}

export function countByReason(rows: readonly { reason: FeeReason }[]): Partial<Record<FeeReason, number>> {
  const counts: Partial<Record<FeeReason, number>> = {};
  for (const { reason } of rows) counts[reason] = (counts[reason] ?? 0) + 1;
  return counts;
}
