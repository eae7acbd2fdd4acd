import { formatMoney, parseMoney } from "@/domain/money";
import { formatCount, plural } from "@/domain/text";
import { addOnNameOf } from "./catalog";
import type { AddOnDefinition, BundleDefinition } from "./definitions";
import { BUNDLE_KINDS, isRecurringAddOn, LICENCES } from "./definitions";
import type { Entitlements } from "./lines";

// Describes add-ons and bundles in words, for the screens and the audit log.

const listed = (names: readonly string[]): string => names.join(", ") || "None";
const range = (min: number, max: number | null): string =>
  min === max ? String(min) : max === null ? `${min} or more` : `${min} to ${max}`;

export function describeBilling(addOn: Pick<AddOnDefinition, "licence" | "expiresAfterDays">): string {
  if (isRecurringAddOn(addOn)) return "a month";
  return addOn.expiresAfterDays ? `once, for ${plural(addOn.expiresAfterDays, "day")}` : "once";
}

export function describeEntitlements({ features, limits }: Entitlements): string {
  return listed([
    ...features,
    ...Object.entries(limits).map(([name, units]) => `+${formatCount(units)} ${name}`),
  ]);
}

export function describeAddOn(addOn: AddOnDefinition) {
  const { features, limits, stock } = addOn;
  return {
    Name: addOn.name,
    Description: addOn.description || "None",
    Price: `${formatMoney(parseMoney(addOn.price, addOn.currency))} ${describeBilling(addOn)}`,
    Licence: LICENCES[addOn.licence],
    Gives: describeEntitlements({
      features,
      limits: Object.fromEntries(limits.map(({ name, units }) => [name, units])),
    }),
    Quantity: range(addOn.minQuantity, addOn.maxQuantity),
    Stock: stock === null ? "No limit" : formatCount(stock),
    Needs: listed(addOn.requires),
    Excludes: listed(addOn.excludes),
  };
}

export function describePricing({ pricing, steps, currency }: BundleDefinition): string {
  if (pricing.kind === "flat") return `${formatMoney(parseMoney(pricing.amount, currency))} for all`;
  if (pricing.kind === "highest_free") return "The dearest item is free";
  const opening = pricing.percent === "0" && steps.length > 0 ? [] : [`${pricing.percent}% off`];
  return [...opening, ...steps.map(({ from, percent }) => `${percent}% off from ${from} items`)].join(", ");
}

export function describeBundle(bundle: BundleDefinition, addOns: readonly AddOnDefinition[]) {
  const items = bundle.items.map(
    ({ addOn, min, max }) =>
      `${addOnNameOf(addOns, addOn)}${max > 1 ? ` (${range(min, max)})` : min > 0 && bundle.kind !== "fixed" ? " (required)" : ""}`,
  );
  return {
    Name: bundle.name,
    Description: bundle.description || "None",
    Kind: `${BUNDLE_KINDS[bundle.kind]}${bundle.kind === "fixed" ? "" : `, ${range(bundle.minCount, bundle.maxCount)} items`}`,
    Items: listed(items),
    Price: describePricing(bundle),
    Needs: listed(bundle.requires),
    Excludes: listed(bundle.excludes),
  };
}
