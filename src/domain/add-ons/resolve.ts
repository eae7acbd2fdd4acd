import type { Money } from "@/domain/money";
import { money, parseMoney, toDecimal } from "@/domain/money";
import { compareText } from "@/domain/text";
import type { Buyer, Catalog, CatalogBundle } from "./catalog";
import type { AddOnSelection, SelectedAddOn } from "./definitions";
import { isRecurringAddOn, quantityOf } from "./definitions";
import type { Entitlements, ResolvedLine } from "./lines";
import { mergeEntitlements, priceOfLines } from "./lines";
import { priceBundle } from "./price-bundle";
import type { Violation } from "./violations";
import { violationsOf } from "./violations";

export interface ResolvedSelection {
  currency: string;
  /** The lines that could be priced. They are returned even if there are violations. */
  lines: ResolvedLine[];
  /** The price of the recurring lines, per billing interval. */
  recurring: Money;
  once: Money;
  entitlements: Entitlements;
  violations: Violation[];
}

/**
 * Sorts the items and merges repeats, so that the order of selection cannot change how a price is rounded.
 */
const mergeItems = (picks: readonly SelectedAddOn[]): SelectedAddOn[] =>
  [...new Set(picks.map(({ addOn }) => addOn))]
    .sort()
    .map((addOn) => ({ addOn, quantity: quantityOf(picks, addOn) }));

function linesOf(
  { addOns }: Catalog,
  bundle: CatalogBundle | null,
  picks: readonly SelectedAddOn[],
  currency: string,
  { isAnnual }: Buyer,
): ResolvedLine[] {
  const items = picks.flatMap(({ addOn: wanted, quantity }) => {
    const addOn = addOns.find((each) => each.handle === wanted && each.currency === currency);
    return addOn ? { addOn, quantity, unitPrice: parseMoney(addOn.price, currency).minor } : [];
  });
  const prices = bundle?.currency === currency ? priceBundle(bundle, items) : [];
  return items.map(({ addOn, quantity, unitPrice }, index) => {
    const { handle, name, licence, expiresAfterDays, features, limits } = addOn;
    const listed = unitPrice * BigInt(quantity);
    const decimal = (minor: bigint) =>
      toDecimal(money(isAnnual && isRecurringAddOn(addOn) ? 12n * minor : minor, currency));
    return {
      addOn: handle,
      name,
      quantity,
      licence,
      expiresAfterDays,
      features,
      currency,
      bundle: bundle && { handle: bundle.handle, name: bundle.name },
      listed: decimal(listed),
      amount: decimal(prices[index] ?? listed),
      recurs: isRecurringAddOn(addOn),
      limits: Object.fromEntries(limits.map((limit) => [limit.name, limit.units * quantity])),
    };
  });
}

/**
 * Turns a selection into priced lines and entitlements, and lists the catalog rules that it breaks. Every
 * selection is priced here.
 */
export function resolveSelection(
  catalog: Catalog,
  selection: AddOnSelection,
  buyer: Buyer,
): ResolvedSelection {
  const unknown: Violation[] = [];
  const bundles = selection.bundles
    .map(({ bundle, items }) => ({ subject: bundle, items: mergeItems(items) }))
    .sort(
      (a, b) =>
        compareText(a.subject, b.subject) || compareText(JSON.stringify(a.items), JSON.stringify(b.items)),
    )
    .flatMap(({ subject, items }) => {
      const bundle = catalog.bundles.find(({ handle }) => handle === subject);
      if (!bundle) {
        unknown.push({ code: "unknown", subject, message: `There is no bundle ${subject}.` });
        return [];
      }
      const isImplied = bundle.kind === "fixed" && items.length === 0;
      return {
        bundle,
        picks: isImplied
          ? mergeItems(bundle.items.map(({ addOn, max }) => ({ addOn, quantity: max })))
          : items,
      };
    });
  const singles = mergeItems(selection.addOns);
  const currency =
    buyer.currency ??
    (bundles[0]?.bundle ?? catalog.addOns.find(({ handle }) => handle === singles[0]?.addOn))?.currency ??
    "USD";

  const lines = [...bundles, { bundle: null, picks: singles }].flatMap(({ bundle, picks }) =>
    linesOf(catalog, bundle, picks, currency, buyer),
  );
  const basket = { currency, bundles, picks: [...bundles.flatMap(({ picks }) => picks), ...singles] };
  return {
    currency,
    lines,
    recurring: priceOfLines(
      lines.filter((line) => line.recurs),
      currency,
    ),
    once: priceOfLines(
      lines.filter((line) => !line.recurs),
      currency,
    ),
    entitlements: mergeEntitlements(lines),
    violations: [...unknown, ...violationsOf(catalog, basket, buyer)],
  };
}
