import { money, parseMoney } from "@/domain/money";
import { allocate, percentOf } from "@/domain/rounding";
import type { BundleDefinition } from "./definitions";

export interface ListPricedItem {
  unitPrice: bigint;
  quantity: number;
}

/** Returns each item's share of a bundle's price, in minor units. The shares add up to the bundle's price. */
export function priceBundle(
  { pricing, steps, currency }: Pick<BundleDefinition, "pricing" | "steps" | "currency">,
  items: readonly ListPricedItem[],
): bigint[] {
  if (items.length === 0) return [];
  const listed = items.map(({ unitPrice, quantity }) => unitPrice * BigInt(quantity));
  if (pricing.kind === "highest_free") {
    const dearest = items.reduce((a, b) => (b.unitPrice > a.unitPrice ? b : a));
    return listed.map((price, index) => (items[index] === dearest ? price - dearest.unitPrice : price));
  }
  const whole = listed.reduce((a, b) => a + b);
  if (pricing.kind === "flat")
    return allocate(
      parseMoney(pricing.amount, currency).minor,
      whole > 0n ? listed : items.map(({ quantity }) => BigInt(quantity)),
    );
  const count = items.reduce((all, { quantity }) => all + quantity, 0);
  const { percent } = steps.findLast(({ from }) => from <= count) ?? pricing;
  return allocate(whole - percentOf(money(whole, currency), percent).minor, listed);
}
