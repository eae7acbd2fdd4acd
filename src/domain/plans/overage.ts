import Big from "big.js";
import type { Money } from "@/domain/money";
import { roundToMoney } from "@/domain/rounding";
import type { Overage } from "./terms";

/**
 * Prices the units beyond an allowance: each unit at its own tier's price (graduated), or all at the price of
 * the last tier reached (volume). The first `skipped` units count toward the tier but are not charged.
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
