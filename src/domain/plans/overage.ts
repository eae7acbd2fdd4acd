import Big from "big.js";
import type { Money } from "@/domain/money";
import { roundToMoney } from "@/domain/rounding";
import type { Overage } from "./terms";

/** Prices the units past an allowance: each in its own tier (graduated), or all in the last one reached (volume). */
export function priceOverage({ mode, tiers }: Overage, units: number, currency: string): Money {
  let exact = new Big(0);
  let below = 0;
  for (const { upTo, unitPrice } of tiers) {
    const reached = Math.min(units, upTo ?? units);
    exact =
      mode === "volume"
        ? new Big(unitPrice).times(units)
        : exact.plus(new Big(unitPrice).times(reached - below));
    if (reached === units) break;
    below = reached;
  }
  return roundToMoney(exact, currency);
}
