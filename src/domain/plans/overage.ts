import Big from "big.js";
import type { Money } from "@/domain/money";
import { roundToMoney } from "@/domain/rounding";
import type { Overage } from "./terms";

/**
 * Prices the units past an allowance: each in its own tier (graduated), or all in the last one reached (volume).
 * The first `skipped` only count toward the tier.
 */
export function priceOverage({ mode, tiers }: Overage, units: number, currency: string, skipped = 0): Money {
  let exact = new Big(0);
  let below = 0;
  for (const { upTo, unitPrice } of tiers) {
    const reached = Math.min(units, upTo ?? units);
    exact =
      mode === "volume"
        ? new Big(unitPrice).times(units - skipped)
        : exact.plus(new Big(unitPrice).times(Math.max(0, reached - Math.max(below, skipped))));
    if (reached === units) break;
    below = reached;
  }
  return roundToMoney(exact, currency);
}
