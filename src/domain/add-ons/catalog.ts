import type { Terms } from "@/domain/plans/terms";
import type { AddOnDefinition, BundleDefinition } from "./definitions";
import type { AddOnLine } from "./lines";

export interface CatalogAddOn extends AddOnDefinition {
  archived: boolean;
  /** What is left of its stock for whoever is asking. Null if it has no limit. */
  available: number | null;
}

export interface CatalogBundle extends BundleDefinition {
  archived: boolean;
}

export interface Catalog {
  addOns: readonly CatalogAddOn[];
  bundles: readonly CatalogBundle[];
}

/** Whom a selection is for, and on what plan. */
export interface Buyer {
  /** By default, that of what is chosen. */
  currency?: string;
  isAnnual: boolean;
  /** Null where the plan is not known. */
  meters: readonly string[] | null;
  /** What they have now. A line that recurs is replaced by the selection, and any other stays. */
  holds: readonly AddOnLine[];
}

export const nameIn = (addOns: readonly { handle: string; name: string }[], handle: string): string =>
  addOns.find((each) => each.handle === handle)?.name ?? handle;

export function buyerOn(terms: Terms | undefined): {
  currency?: string;
  isAnnual: boolean;
  meters: string[] | null;
} {
  return {
    currency: terms?.currency,
    isAnnual: terms?.interval === "annual",
    meters: terms?.allowances.map(({ meter }) => meter) ?? null,
  };
}
