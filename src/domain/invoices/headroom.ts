import { type Money, money, subtract } from "@/domain/money";

/**
 * Splits an amount owed into what fits under the cap now (`post`) and what must wait for headroom (`keep`).
 */
export function splitAtCap(owed: Money, cap: Money, used: Money): { post: Money; keep: Money } {
  const room = subtract(cap, used);
  const keep = subtract(owed, room.minor > 0n ? room : money(0n, cap.currency));
  if (keep.minor <= 0n) return { post: owed, keep: money(0n, owed.currency) };
  return { post: subtract(owed, keep), keep };
}
